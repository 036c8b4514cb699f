// A slice of a text that answers queries itself: an index, or a document of a collection.

import type { AsyncText, Range, TextIndex } from '../../index.js';
import { closeRange } from '../io/input.js';
import { PIECE_BYTES } from '../io/pieces.js';
import { linesOfText } from './lines.js';
import {
  type Awaitable,
  type Compression,
  type Origin,
  type Slice,
  type SliceFlags,
  timed,
  windowsPerBatch,
} from './slice.js';
import { tailOfText } from './tail.js';

/** With `await`, an index answers as an `AsyncText` does. */
export type Text = AsyncText | TextIndex;

/** A short range is not worth the making of a stream. */
export async function* piecesOf(text: Text, start = 0, end = text.length): AsyncGenerator<Uint8Array> {
  if (end - start > PIECE_BYTES) yield* text.stream(start, end);
  else if (end > start) yield text.extract(start, end);
}

function rangeOf(text: Text, { range = { start: 0 }, lines, tail }: SliceFlags): Awaitable<Range> {
  if (tail !== undefined) return tailOfText(text, tail);
  return lines ? linesOfText(text, lines) : closeRange(range, text.length);
}

/** The caller compresses, since a base is a range of an index, and for a document another one's name. */
export async function textSlice(
  text: Text,
  flags: SliceFlags,
  origin: Origin,
  compress: (range: Range, options: Compression) => Awaitable<Uint8Array>,
): Promise<Slice> {
  const range = await rangeOf(text, flags);
  const { start, end } = range;
  return {
    start,
    length: end - start,
    origin,
    lengthUpTo: async (most) => Math.min(most, end - start),
    factorize: async ({ scheme, strategy }) => ({
      ...(await timed(() => text.factorize(start, end, { scheme, strategy }))),
      range,
      read: (from, to) => text.extract(start + from, start + to),
    }),
    extract: () => piecesOf(text, start, end),

    readBase() {
      const base = typeof flags.base === 'object' ? closeRange(flags.base, text.length) : { start: 0, end: 0 };
      return text.extract(base.start, base.end);
    },

    async *compress(options) {
      yield compress(range, options);
    },

    async *profile(windows) {
      const { window, step } = windows;
      const stride = windowsPerBatch(windows) * step;
      for (let from = start; from + window <= end; from += stride) {
        yield text.profile({ ...windows, start: from, end: Math.min(end, from + stride - step + window) });
      }
    },
  };
}
