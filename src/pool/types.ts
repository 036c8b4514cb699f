/// <reference lib="esnext.disposable" preserve="true" />

// The public face of a pool.

import type { AsyncText } from '../api/async-text.js';
import type { Factorization } from '../api/factorization.js';
import type { Backend, Bytes, CompressRangeOptions, LoadOptions, QueryOptions, Range } from '../base/types.js';
import type { FindOptions } from '../search/types.js';

/** Options of `createPool`. */
export interface PoolOptions {
  /** From 1 to 128. By default, one for each core. */
  threads?: number | undefined;
  /** `ready` waits while this many requests are pending. By default, four for each thread. */
  maxPending?: number | undefined;
}

/** What `batch` gives for each range, by method. */
export interface BatchResults {
  /** As `TextIndex.factorize`. */
  factorize: Factorization;
  /** As `TextIndex.countFactors`. */
  countFactors: number;
  /** As `TextIndex.compress`. */
  compress: Uint8Array<ArrayBuffer>;
  /** As `TextIndex.extract`. */
  extract: Uint8Array<ArrayBuffer>;
}

/** The options of `batch`, by method. */
export type BatchOptions<Method extends keyof BatchResults> = LoadOptions &
  (Method extends 'compress' ? CompressRangeOptions : QueryOptions);

/**
 * Threads that answer queries on one shared copy of an index. A thread that dies fails only its own query or batch,
 * and is replaced. If none can start, the others do its work. When none is left, each query tries to start one.
 */
export interface IndexPool extends AsyncText {
  /** The data structure behind the index. */
  readonly backend: Backend;
  /** How many threads there are. */
  readonly threads: number;
  /** Requests that are running or queued. A batch counts as a few for each thread. */
  readonly pending: number;
  /** As `TextIndex.findMatches`. */
  findMatches(pattern: Bytes, options?: FindOptions & LoadOptions): Promise<Uint32Array<ArrayBuffer>>;
  /** One method on many ranges, spread over all threads. The results are in the order of the ranges. */
  batch<Method extends keyof BatchResults>(
    method: Method,
    ranges: readonly Range[],
    options?: BatchOptions<Method>,
  ): Promise<BatchResults[Method][]>;
  /**
   * Resolves when there is room for one more request. Awaiting it just before each query bounds the queue, and no query
   * is refused for lack of room. It admits callers in order, and keeps each one's room for one turn of the event loop.
   */
  ready(): Promise<void>;
  /** Lets pending queries finish, then stops the threads. Later queries get DISPOSED. Safe to repeat. */
  close(): Promise<void>;
  /** As `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** The pool of a `SuffixIndex`. */
export interface SuffixIndexPool extends IndexPool {
  /** As `SuffixIndex.rank`. */
  rank(position: number, options?: LoadOptions): Promise<number>;
  /** As `SuffixIndex.suffixRange`. */
  suffixRange(start: number, end: number, options?: LoadOptions): Promise<Range>;
}
