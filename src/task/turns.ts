// Limits how many tasks hold a workspace at once, since a runtime allows only so many Wasm memories.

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
  if (running < MAX_RUNNING) start();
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
