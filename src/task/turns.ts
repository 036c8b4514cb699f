// Limits how many tasks hold a workspace at once, since a runtime allows only so many Wasm memories.

import { isWorkerd } from './pause.js';

const MAX_RUNNING = 8;

let running = 0;
const waiting = new Set<() => void>();

/** A place in the queue. `leave` must be called once, whether or not the turn has come. */
export function joinQueue(): { turn: Promise<void>; leave(): void } {
  let start = (): void => {};
  const turn = new Promise<void>((resolve) => {
    start = () => {
      running++;
      resolve();
    };
  });
  // workerd drops a task whose request is over, so it would never leave, and all later tasks would wait for ever.
  if (running < MAX_RUNNING || isWorkerd()) start();
  else waiting.add(start);
  return {
    turn,
    leave() {
      if (waiting.delete(start)) return;
      running--;
      const [next] = waiting;
      if (next && waiting.delete(next)) next();
    },
  };
}
