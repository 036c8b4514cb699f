// Stops waiting, or working, when a signal says so.

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason;
}

/** Calls that share a signal share one listener, since Node warns of a leak beyond ten. */
const watches = /* @__PURE__ */ new WeakMap<AbortSignal, { reactions: Set<() => void>; listener(): void }>();

/** Calls `react` when the signal aborts, or now if it has, unless the function that this returns is called first. */
export function onAbort(signal: AbortSignal | undefined, react: () => void): () => void {
  if (signal?.aborted) react();
  if (!signal || signal.aborted) return () => {};
  const watch = watches.get(signal) ?? {
    reactions: new Set(),
    listener() {
      for (const reaction of watch.reactions) reaction();
    },
  };
  watches.set(signal, watch);
  if (watch.reactions.size === 0) signal.addEventListener('abort', watch.listener);
  watch.reactions.add(react);
  return () => {
    watch.reactions.delete(react);
    if (watch.reactions.size === 0) signal.removeEventListener('abort', watch.listener);
  };
}

/** Settles as `promise` does, or rejects with the signal's reason if that comes first. */
export function abortable<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    promise.then(resolve, reject).finally(onAbort(signal, () => reject(signal.reason)));
  });
}

export function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}
