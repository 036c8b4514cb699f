// Compresses to lzslice's own format, with an index or without one.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import { writeFrame } from '../format/compressed.js';
import type { Query } from '../input/options.js';
import { type ParseTarget, withEncodedFactors } from '../wasm/queries.js';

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
