// Tidies up before a signal ends the process. A listener makes Ctrl-C wait for a synchronous query, so there is one
// only for as long as there is something to tidy.

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGXCPU'] as const;

/** `timeout`, npx and others pass a signal on that has also reached the whole process group. */
const ECHO_MS = 1000;

/** `react` gets the first signal that arrives during `work`. One that comes over `deafMs` later ends the process at once. */
export async function onSignal<T>(
  react: (signal: NodeJS.Signals) => void,
  work: () => Promise<T>,
  deafMs = 0,
): Promise<T> {
  let hasReacted = false;
  function stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, listener);
  }
  function listener(signal: NodeJS.Signals): void {
    if (hasReacted) return;
    hasReacted = true;
    if (deafMs > 0) setTimeout(stopListening, deafMs).unref();
    else stopListening();
    react(signal);
  }
  for (const signal of SIGNALS) process.on(signal, listener);
  try {
    return await work();
  } finally {
    stopListening();
  }
}

/** A signal aborts `work`, and ends the process once that has settled. */
export async function abortable<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  function abort(signal: NodeJS.Signals): void {
    received = signal;
    controller.abort();
  }
  try {
    return await onSignal(abort, () => work(controller.signal));
  } finally {
    if (received) process.kill(process.pid, received);
  }
}

/** A signal resolves `stopped`, and ends the process once `work` has succeeded. A failure is reported as usual. */
export async function finishing(work: (stopped: Promise<unknown>) => Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined;
  let stop: (value?: unknown) => void;
  const stopped = new Promise((resolve) => {
    stop = resolve;
  });
  function react(signal: NodeJS.Signals): void {
    received = signal;
    stop();
  }
  await onSignal(react, () => work(stopped), ECHO_MS);
  if (received) process.kill(process.pid, received);
}
