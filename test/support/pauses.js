// Watches the library's pauses, without a clock. Undo it with `vi.unstubAllGlobals` and `vi.restoreAllMocks`.

import { vi } from 'vitest';

/** Makes a pause due after every slice, and calls `react` in each. */
export function afterEachPause(react) {
  let now = Date.now();
  vi.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
  vi.stubGlobal(
    'MessageChannel',
    class extends MessageChannel {
      constructor() {
        super();
        this.port1.addEventListener('message', () => react());
      }
    },
  );
}
