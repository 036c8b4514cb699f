// Lets timers, I/O and finalizers run during long work, and during long runs of short work.
//
// A pause waits for a message where it can. Browsers delay a timeout by 4 ms, or by a second in a hidden tab, and the
// fake timers of a test may never fire. A message has neither fault.

const BUSY_MS = 20;

/** On Cloudflare and under fake timers the clock stands still while code runs, so slices are counted too. */
const BUSY_SLICES = 256;

/** The first part of a slice starts the clock, so a short command sets up no channel. A whole one may have been long. */
let lastPause: number | undefined;
let slices = 0;

export function isWorkerd(): boolean {
  return globalThis.navigator?.userAgent === 'Cloudflare-Workers';
}

/**
 * jsdom has no MessageChannel, and that of Next.js's edge runtime throws. workerd delivers a message without returning
 * to the event loop, which would be no pause.
 */
export function pausesByTimer(): boolean {
  return !globalThis.MessageChannel || 'EdgeRuntime' in globalThis || isWorkerd();
}

/** The mark of Jest's, Vitest's and Sinon's fake timers, and that of Jest's legacy ones. */
function timersAreFake(): boolean {
  return 'clock' in setTimeout || '_isMockFunction' in setTimeout;
}

function nextMessage(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new globalThis.MessageChannel();
    const arrive = (): void => {
      port1.close();
      resolve();
    };
    // To make an event for `onmessage`, Node loads all of its `fetch`.
    if ('once' in port1 && typeof port1.once === 'function') port1.once('message', arrive);
    else port1.onmessage = arrive;
    port2.postMessage(0);
  });
}

/** Bun delivers about eight messages in a row before it looks at its timers, but only one immediate. */
function nextImmediate(): Promise<void> | undefined {
  return 'Bun' in globalThis && !timersAreFake()
    ? new Promise((resolve) => globalThis.setImmediate(resolve))
    : undefined;
}

async function nextTimeout(): Promise<void> {
  try {
    if (!timersAreFake()) await new Promise((resolve) => setTimeout(resolve));
  } catch {
    // workerd refuses timers while a worker starts up, when there is nothing else to let run.
  }
}

/** Resolves once the event loop has had a turn, or at once where nothing would bring that turn about. */
export function nextTurn(): Promise<void> {
  return pausesByTimer() ? nextTimeout() : (nextImmediate() ?? nextMessage().catch(nextTimeout));
}

/** Call after each slice, or with the fraction of a slice that was done. Gives a promise when a pause is due. */
export function pauseIfDue(fraction = 1): Promise<void> | undefined {
  slices += fraction;
  lastPause ??= fraction < 1 ? Date.now() : 0;
  if (slices < BUSY_SLICES && Math.abs(Date.now() - lastPause) < BUSY_MS) return undefined;
  return nextTurn().then(() => {
    lastPause = Date.now();
    slices = 0;
  });
}
