// The one interface of the texts that answer by promises: a pool, and a document of a collection.

import type { Bytes, CompressRangeOptions, LoadOptions, ProfileOptions, QueryOptions } from '../base/types.js';
import type { FindOptions, Line, MatchOptions } from '../search/types.js';
import type { Factorization } from './factorization.js';

/** The queries of a `TextIndex`, as promises. Each takes a `signal` in its options. */
export interface AsyncText {
  /** The text's length in bytes. */
  readonly length: number;
  /** As `TextIndex.extract`. */
  extract(start?: number, end?: number, options?: LoadOptions): Promise<Uint8Array<ArrayBuffer>>;
  /** As `TextIndex.stream`. */
  stream(start?: number, end?: number, options?: LoadOptions): ReadableStream<Uint8Array>;
  /** As `TextIndex.factorize`. */
  factorize(start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<Factorization>;
  /** As `TextIndex.countFactors`. */
  countFactors(start?: number, end?: number, options?: QueryOptions & LoadOptions): Promise<number>;
  /** As `TextIndex.compress`. */
  compress(
    start?: number,
    end?: number,
    options?: CompressRangeOptions & LoadOptions,
  ): Promise<Uint8Array<ArrayBuffer>>;
  /** As `TextIndex.profile`. */
  profile(options: ProfileOptions & LoadOptions): Promise<Uint32Array>;
  /** As `TextIndex.countMatches`. */
  countMatches(pattern: Bytes, options?: MatchOptions & LoadOptions): Promise<number>;
  /** As `TextIndex.findMatches`. The positions are a `Float64Array` only if the text is longer than 4 GiB. */
  findMatches(
    pattern: Bytes,
    options?: FindOptions & LoadOptions,
  ): Promise<Uint32Array<ArrayBuffer> | Float64Array<ArrayBuffer>>;
  /** As `TextIndex.countLines`. */
  countLines(options?: LoadOptions): Promise<number>;
  /** As `TextIndex.line`. */
  line(number: number, options?: LoadOptions): Promise<Line>;
  /** As `TextIndex.lineAt`. */
  lineAt(position: number, options?: LoadOptions): Promise<Line>;
}
