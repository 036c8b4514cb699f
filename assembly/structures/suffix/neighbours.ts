// The two candidates for each position's longest match, after Kärkkäinen, Kempa and Puglisi: of the suffixes that it may
// copy from, the nearest in rank on either side. One pass in the order of ranks finds them all, in O(n) time.
//
// The text is a range, and after it a base, which may be empty. So a match in the base ends where the base does.

import { List } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';

/** In place of a position. */
export const NOWHERE: u32 = u32.MAX_VALUE;

/** A text, and what its range may copy from. */
@unmanaged
export class Sources {
  constructor(
    readonly text: Span<u8>,
    readonly length: u32,
    /** The base starts here. */
    readonly rangeEnd: u32,
    /** Whether the range may copy from its own earlier positions too. */
    readonly copiesItself: bool,
  ) {}

  @inline allows(source: u32, position: u32): bool {
    return source >= this.rangeEnd ? source < this.length : this.copiesItself && source < position;
  }

  /** How many bytes `position` can copy from `source`, which may be NOWHERE. */
  matchWith(source: u32, position: u32): u32 {
    if (!this.allows(source, position)) return 0;
    const limit = min(this.rangeEnd - position, this.length - source);
    return commonPrefix(this.text.address(source), this.text.address(position), limit);
  }
}

@unmanaged
class Suffix {
  slot: u32;
  position: u32;
}

/** A suffix's two candidates are kept at its *slot*, which the caller chooses. A suffix of the base gets none. */
@unmanaged
export class Neighbours {
  /** The suffixes that have met no candidate of higher rank yet, the nearest last. */
  private readonly waiting: List<Suffix> = new List<Suffix>(1024);
  private lastOfBase: u32 = NOWHERE;

  constructor(
    private readonly sources: Sources,
    readonly below: Span<u32>,
    readonly above: Span<u32>,
  ) {}

  /** Takes the suffix of the next rank. */
  @inline add(slot: u32, position: u32): void {
    const sources = this.sources;
    const waiting = this.waiting;
    countSteps(1);
    while (waiting.count > 0 && sources.allows(position, waiting.last().position)) {
      this.above[waiting.pop().slot] = position;
    }
    if (position >= sources.rangeEnd) {
      this.lastOfBase = position;
      return;
    }
    this.below[slot] = sources.copiesItself && waiting.count > 0 ? waiting.last().position : this.lastOfBase;
    this.above[slot] = NOWHERE;
    const suffix = waiting.push();
    suffix.slot = slot;
    suffix.position = position;
  }

  release(): void {
    this.waiting.release();
  }
}
