// Closes a source that will not be read.

/** What the library uses of Node's `Readable`. */
export interface NodeStream {
  readableEnded?: boolean;
  on?(event: 'error', listener: () => void): void;
  destroy(): void;
}

export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';
}

/** The task already has its outcome, and a source's trouble in shutting down must not replace it. */
export async function quietly(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch {}
}

function destroy(stream: NodeStream): void {
  // A file stream that is still opening reports a failure to open even after this, and nobody else is listening.
  stream.on?.('error', () => {});
  stream.destroy();
}

/** Closes a stream that will never be read. Anything else is left as it is. */
export function discard(source: unknown): void {
  if (hasMethod(source, 'getReader')) quietly(() => (source as ReadableStream).cancel());
  else if (hasMethod(source, Symbol.asyncIterator) && hasMethod(source, 'destroy')) {
    quietly(() => destroy(source as NodeStream));
  }
}

/** Runs a call that takes over `source`, and closes the source even if the call fails before it starts to read. */
export async function closingOnError<Result>(source: unknown, call: () => Promise<Result>): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    discard(source);
    throw error;
  }
}
