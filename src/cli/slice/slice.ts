// The range that a command works on, whether an index, a collection or a plain file is behind it.

import type { Factorization, QueryOptions, Range, TextIndex } from '../../index.js';
import type { OpenRange } from '../arguments.js';
import type { Original } from '../io/permissions.js';
import type { Pieces } from '../io/pieces.js';
import type { QueryFlags } from '../options.js';

/** A base that is a string has yet to be parsed, since for a collection it is the name of a document. */
export type SliceFlags = Partial<Omit<QueryFlags, 'scheme'>> & { base?: string | OpenRange; format?: string };

export type Awaitable<T> = T | Promise<T>;

export type Compression = QueryOptions & { format?: 'zstd'; checksum?: boolean };

export interface Factorized {
  factors: Factorization;
  range: Range;
  /** The query's time, without that of reading the input. */
  milliseconds: number;
  /** A few bytes, by offsets from the start of the range. */
  read(from: number, to: number): Awaitable<Uint8Array>;
}

export interface Windows extends QueryOptions {
  window: number;
  step: number;
}

/** It answers one query, since it may consume a stream to do so. `lengthUpTo` does not count as one. */
export interface Slice {
  readonly start: number;
  /** Unknown for a stream whose range has no end. */
  readonly length: number | undefined;
  readonly origin: Origin;
  /** Its length, or `most` if that is less. */
  lengthUpTo(most: number): Promise<number>;
  factorize(options: QueryOptions): Promise<Factorized>;
  /** Against the base that it was opened with, if any. */
  compress(options: Compression): Pieces;
  extract(): Pieces;
  /** The bytes of a base that is a range. No base has none. */
  readBase(): Awaitable<Uint8Array>;
  /** The factor count of each whole window, in batches. */
  profile(windows: Windows): Iterable<Uint32Array> | AsyncIterable<Uint32Array>;
}

/** A file, or a document of a collection. */
export interface Source {
  /** What a title calls it. */
  name: string;
  originals: Original[];
  slice(flags: SliceFlags): Promise<Slice>;
}

/** What answers, and for an index, how it was come by. */
export type Origin = 'scan' | 'collection' | { index: TextIndex; action: 'build' | 'load'; milliseconds: number };

const BATCH_BYTES = 1024 * 1024;

/** Few enough for a progress bar to move. */
export function windowsPerBatch({ window, step }: Windows): number {
  return Math.ceil(BATCH_BYTES / Math.max(window, step));
}

export async function timed(
  query: () => Awaitable<Factorization>,
): Promise<Pick<Factorized, 'factors' | 'milliseconds'>> {
  const began = performance.now();
  return { factors: await query(), milliseconds: performance.now() - began };
}
