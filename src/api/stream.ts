// The web streams that the library hands out.

import { abortable, throwIfAborted } from '../task/abort.js';
import { pauseIfDue } from '../task/pause.js';

/**
 * A stream that asks for each piece only when it is read, and for none in this call. Cancelling it, or an abort, calls
 * the iterator's `return`.
 */
export function streamOf(
  pieces: Iterator<Uint8Array, unknown> | AsyncIterator<Uint8Array, unknown>,
  signal?: AbortSignal,
): ReadableStream<Uint8Array> {
  const finish = async (): Promise<void> => void (await pieces.return?.());
  async function next(): Promise<IteratorResult<Uint8Array, unknown>> {
    // A reader that never waits for anything else would keep the event loop waiting.
    await pauseIfDue();
    throwIfAborted(signal);
    return pieces.next();
  }
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    try {
      const { done, value } = await abortable(next(), signal);
      if (done) controller.close();
      else controller.enqueue(value);
    } catch (error) {
      // The iterator may be busy with the piece that nobody waits for any more.
      finish().catch(() => {});
      throw error;
    }
  }
  return new ReadableStream({ pull, cancel: finish }, { highWaterMark: 0 });
}
