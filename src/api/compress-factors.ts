// Compresses to lzslice's own format, with an index or without one.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import { type Frame, writeFrameInPieces } from '../format/compressed.js';
import type { Query } from '../input/queries.js';
import { runNow } from '../task/work.js';
import { type ParseTarget, withEncodedFactors } from '../wasm/queries.js';

function writeFrame(frame: Frame): Uint8Array<ArrayBuffer> {
  const { payload } = frame;
  return runNow(writeFrameInPieces(frame, payload.length, (from, to) => payload.subarray(from, to)));
}

/** The bytes depend on the range's content and the scheme alone. `plain` gives the range's bytes, if they are needed. */
export function compressFactors(target: ParseTarget, query: Query, plain: () => Uint8Array): Uint8Array<ArrayBuffer> {
  const { scheme } = query;
  const length = query.end - query.start;
  // Never write what `decompress` could not give back.
  checkLimit(length, PLAIN_TEXT_LIMIT);
  const frame = withEncodedFactors(target, query, (payload) =>
    payload.length < length ? writeFrame({ scheme, stored: false, length, payload }) : undefined,
  );
  return frame ?? writeFrame({ scheme, stored: true, length, payload: plain() });
}
