// What the decoder of a frame will hold: the base, and then the range. Positions in this folder count from the base's
// start, so that a copy's distance is the difference of two of them.

import { Grammar } from '../../backends/grammar/layout';
import { MAX_DISTANCE } from '../../coding/zstd/window';

@unmanaged
export class Stream {
  /** Of the base and the range together. */
  readonly size: u32;

  constructor(
    readonly grammar: Grammar,
    readonly root: u32,
    /** Where the base starts in the text. */
    readonly baseStart: u32,
    readonly baseSize: u32,
    /** Where the range starts and ends in the text. */
    readonly start: u32,
    readonly end: u32,
    readonly window: u32,
  ) {
    this.size = baseSize + (end - start);
  }

  /** The position at which a copy from this far back must end. coding/zstd/window.ts has the rule. */
  @inline endOfReach(distance: u32): u32 {
    if (distance <= this.window) return this.size;
    return distance <= MAX_DISTANCE ? this.baseSize + this.window : 0;
  }

  /** Where the byte at a position lies in the text. */
  inText(position: u32): u32 {
    return position < this.baseSize ? this.baseStart + position : this.start + (position - this.baseSize);
  }

  /** The start of the base or of the range, whichever holds the position. */
  sideStart(position: u32): u32 {
    return position < this.baseSize ? 0 : this.baseSize;
  }

  sideEnd(position: u32): u32 {
    return position < this.baseSize ? this.baseSize : this.size;
  }
}
