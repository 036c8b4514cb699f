// The web streams that the library hands out.

import type { Range } from '../base/types.js';
import { abortable, throwIfAborted } from '../task/abort.js';
import { pauseIfDue } from '../task/pause.js';

/** Long enough for an extraction to copy what repeats within it, and short enough to take about a millisecond. */
const PIECE_BYTES = 262_144;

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

/** As `streamOf`, where one piece may take long. `stop` aborts when nobody waits for the pieces any more. */
export function streamFrom(
  open: (stop: AbortSignal) => AsyncGenerator<Uint8Array>,
  signal?: AbortSignal,
): ReadableStream<Uint8Array> {
  const controller = new AbortController();
  const pieces = open(controller.signal);
  function close(): Promise<IteratorResult<Uint8Array>> {
    controller.abort();
    return pieces.return(undefined);
  }
  return streamOf({ next: () => pieces.next(), return: close }, signal);
}

/** A range as a stream, from a function that reads any part of it. */
export function streamRange(
  { start, end }: Range,
  read: (piece: Range) => Uint8Array | Promise<Uint8Array>,
  signal?: AbortSignal,
): ReadableStream<Uint8Array> {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (let from = start; from < end; from += PIECE_BYTES) {
      yield read({ start: from, end: Math.min(end, from + PIECE_BYTES) });
    }
  }
  return streamOf(pieces(), signal);
}
