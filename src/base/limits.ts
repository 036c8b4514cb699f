// The size limits, which docs/limits.md lists. Wasm addresses 4 GiB, and each follows from that.

import { LzsliceError } from './errors.js';

export interface Limit {
  bytes: number;
  /** Completes "the limit is N bytes …". */
  scope: string;
}

const MiB = 1024 * 1024;

/** A suffix tree's build takes 19 bytes for each of these. */
export const SUFFIX_SORTING_LIMIT: Limit = {
  bytes: 201_326_592,
  scope: '(192 MiB) for suffix sorting; the grammar backend takes longer texts',
};

/** Only a repetitive text gets this far. Another runs out of Wasm memory from about 200 MiB on. */
export const PHRASES_LIMIT: Limit = { bytes: 2_147_483_647, scope: 'for the phrases of a range, its base included' };

export const GRAMMAR_LIMIT: Limit = { bytes: 4_294_967_294, scope: 'for the grammar backend' };

export const PLAIN_TEXT_LIMIT: Limit = { bytes: 3072 * MiB, scope: '(3 GiB) for a plain text in Wasm memory' };

export const SAVED_INDEX_LIMIT: Limit = { bytes: 4096 * MiB, scope: '(4 GiB) for a saved index' };

export const DEFAULT_MAX_LENGTH = 256 * MiB;

export function checkLimit(bytes: number, limit: Limit): void {
  if (bytes <= limit.bytes) return;
  throw new LzsliceError('TOO_LARGE', `found at least ${bytes} bytes, and the limit is ${limit.bytes} ${limit.scope}`);
}
