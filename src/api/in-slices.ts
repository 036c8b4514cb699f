// The queries of an index as promises, for callers that must not block: they pause, and obey their signal.

import type { ProfileQuery, Query } from '../input/options.js';
import { throwIfAborted } from '../task/abort.js';
import { countFactors, factorArrays, profile } from '../wasm/queries.js';
import { type CompressQuery, compressRange } from './compress-range.js';
import { type Factorization, newFactorization } from './factorization.js';
import { blockOf, type TextIndex } from './text-index.js';

/** As `TextIndex.factorize`. */
export async function factorizeInSlices(index: TextIndex, query: Query, signal?: AbortSignal): Promise<Factorization> {
  throwIfAborted(signal);
  return newFactorization(query.scheme, factorArrays(blockOf(index), query));
}

/** As `TextIndex.countFactors`. */
export async function countFactorsInSlices(index: TextIndex, query: Query, signal?: AbortSignal): Promise<number> {
  throwIfAborted(signal);
  return countFactors(blockOf(index), query);
}

/** As `TextIndex.profile`. */
export async function profileInSlices(
  index: TextIndex,
  query: ProfileQuery,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  throwIfAborted(signal);
  return profile(blockOf(index), query);
}

/** As `TextIndex.compress`. */
export async function compressInSlices(
  index: TextIndex,
  query: CompressQuery,
  signal?: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  throwIfAborted(signal);
  return compressRange(blockOf(index), query);
}
