import type { SegmentShape } from '../format/rows.js';

/** How a change lays out its segments. */
export interface Layout {
  segmentBytes: number;
  /** Unless it is false, segments are paged where that pays. */
  paged: boolean | undefined;
}

/** A segment that is not yet a file. */
export interface Saved extends SegmentShape {
  saved: Uint8Array;
}
