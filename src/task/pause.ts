// Lets timers, I/O and finalizers run during long work, and during long runs of short work.

const BUSY_MS = 20;

/** On Cloudflare the clock stands still while code runs, so slices are counted too. */
const BUSY_SLICES = 256;

let lastPause = 0;
let slices = 0;

export function isWorkerd(): boolean {
  return globalThis.navigator?.userAgent === 'Cloudflare-Workers';
}

/**
 * Browsers delay a timeout by 4 ms, or by a second in a hidden tab; a message has no such floor.
 * workerd delivers a message without returning to the event loop, which would be no pause.
 */
function nextTurn(resume: () => void): void {
  if (typeof setImmediate === 'function') setImmediate(resume);
  else if (typeof MessageChannel !== 'function' || isWorkerd()) setTimeout(resume);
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
    const resume = (): void => {
      lastPause = Date.now();
      slices = 0;
      resolve();
    };
    try {
      nextTurn(resume);
    } catch {
      // workerd refuses timers while a worker starts up, when there is nothing else to let run.
      resume();
    }
  });
}
