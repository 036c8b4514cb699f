// The streams of an index's bytes and of its saved form.

import type { Range } from '../base/types.js';
import { streamOf } from './stream.js';

/** Long enough for an extraction to copy what repeats within it, and short enough to take about a millisecond. */
const PIECE_BYTES = 262_144;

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
