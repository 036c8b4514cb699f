// What a segment or a tail answers without an index: its bytes and its line ends.

import type { Range } from '../../../base/types.js';

type Signal = AbortSignal | undefined;

/** Positions count from the holder's start. A fault in the holder's content is CORRUPT_DATA. */
export interface HolderText {
  /** The range is not empty, and takes a few milliseconds at most to copy. */
  extract(range: Range, signal: Signal): Uint8Array<ArrayBuffer> | Promise<Uint8Array<ArrayBuffer>>;
  /** Begins to fetch what the start of a range needs, and returns where that ends. A failure is left for its read. */
  readAhead?(range: Range, signal: AbortSignal): number;
  countLineEnds(before: number, signal: Signal): number | Promise<number>;
  /** The position of the line end that has `before` others before it. */
  findLineEnd(before: number, signal: Signal): number | Promise<number>;
}

/** The text of a segment that has no index yet. */
export interface SegmentText extends HolderText {
  /** The memory that it takes, which grows as it is used. */
  readonly bytes: number;
  /** All of the segment's file, of which it fetches only what it lacks. */
  file(signal: Signal): Promise<Uint8Array>;
  dispose(): void;
}
