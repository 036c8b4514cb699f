// Imports the backends with ranks, and `measure`, when a task first needs them. A bundler gives them a file of their own.

import { LzsliceError } from '../base/errors.js';
import type { BareTask } from '../task/task.js';

let ranked: typeof import('./ranked.js') | undefined;

/** After a failure, the next task tries again. */
export async function importRanked(task: BareTask): Promise<typeof import('./ranked.js')> {
  ranked ??= await task.waitFor(
    import('./ranked.js').catch((cause: unknown) => {
      const message = `the code for measure and the backends with ranks could not be imported: ${cause}`;
      throw new LzsliceError('WASM_UNAVAILABLE', message, { cause });
    }),
  );
  return ranked;
}
