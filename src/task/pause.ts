// Lets timers, I/O and finalizers run during long work, and during long runs of short work.

const BUSY_MS = 20;

/** In workerd the clock stands still while code runs, so slices are counted too. */
const BUSY_SLICES = 256;

let lastPause = 0;
let slices = 0;

/** Browsers delay a timeout by 4 ms, or by a second in a hidden tab; a message has no such floor. */
function nextTurn(resume: () => void): void {
  if (typeof setImmediate === 'function') setImmediate(resume);
  else if (typeof MessageChannel !== 'function' || !('origin' in globalThis)) setTimeout(resume);
  else {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resume();
    };
    port2.postMessage(0);
  }
}

/** Call after each slice. Returns a promise to wait for when a pause is due. */
export function pauseIfDue(): Promise<void> | undefined {
  if (++slices < BUSY_SLICES && Math.abs(Date.now() - lastPause) < BUSY_MS) return undefined;
  return new Promise((resolve) => {
    nextTurn(() => {
      lastPause = Date.now();
      slices = 0;
      resolve();
    });
  });
}
