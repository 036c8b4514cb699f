// A slice of a plain file, which is read and scanned: for one query, that is quicker than building an index.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../../base/limits.js';
import { compress, compressStream, factorize } from '../../index.js';
import type { OpenRange } from '../arguments.js';
import { collect, Lookahead, through } from '../io/pieces.js';
import { tracked, withProgress } from '../io/progress.js';
import { type Slice, timed, windowsPerBatch } from './slice.js';

/** `pieces` are the bytes of the range, and `base` those to compress it against. */
export function scannedSlice({ start, end }: OpenRange, pieces: AsyncIterable<Uint8Array>, base?: Uint8Array): Slice {
  const length = end === undefined ? undefined : end - start;
  const ahead = new Lookahead(pieces);

  function readAll(): Promise<Uint8Array> {
    checkLimit(length ?? 0, PLAIN_TEXT_LIMIT);
    return withProgress((report) => collect(tracked(pieces, 'reading', report), PLAIN_TEXT_LIMIT), length);
  }

  return {
    start,
    length,
    origin: 'scan',
    lengthUpTo: async (most) => (await ahead.peek(most)).length,
    extract: () => pieces,
    readBase: () => base ?? new Uint8Array(0),

    async *compress({ scheme, format, checksum }) {
      if (format === 'zstd') yield* through(pieces, compressStream({ base, checksum, length }));
      else yield compress(await readAll(), { scheme });
    },

    async factorize({ scheme }) {
      const text = await readAll();
      return {
        ...(await timed(() => factorize(text, { scheme }))),
        range: { start, end: start + text.length },
        read: (from, to) => text.subarray(from, to),
      };
    },

    async *profile(windows) {
      const { window, step, scheme } = windows;
      if (length !== undefined && length < window) return;
      checkLimit(window, PLAIN_TEXT_LIMIT);
      const counts: number[] = [];
      for (let text = await ahead.peek(window); text.length === window; text = await ahead.peek(window)) {
        counts.push(factorize(text, { scheme }).count);
        if (counts.length === windowsPerBatch(windows)) yield Uint32Array.from(counts.splice(0));
        await ahead.skip(step);
      }
      yield Uint32Array.from(counts);
    },
  };
}
