// Passes over the spans of a paged segment whose lines lack the needles that every selected line has.
//
// Each page of leaves is searched for the needles once. A span is clean if none starts near its leaves, or crosses the
// seam before it. That takes O(1) steps to tell, and no state of the automaton.

import { GROUP_LEAVES } from '../../backends/grammar/paged/format';
import { SpanTable } from '../../backends/grammar/paged/read';
import { divideUp } from '../../base/bits';
import { ensure } from '../../base/host';
import { Records, Span } from '../../base/memory/span';
import { countLineEnds, findLineEnd } from '../../structures/matching/line-ends';
import { NEEDLE_BYTES } from '../../structures/matching/needles';
import { Scan } from './scan';

/** A usual group of leaves has about 64 stretches of 2^9 bytes. */
const STRETCH_BITS: u32 = 9;

@unmanaged
class Group {
  /** A bit for each stretch in which a needle starts, by its address modulo 64. */
  marks: u64;
  /** The address after its leaves, or 0 while its page is lacking. */
  end: u64;
}

@unmanaged
export class Sieve {
  private readonly groups: Records<Group>;

  /** `addresses` are those of the leaves. */
  constructor(
    private readonly scan: Scan,
    private readonly addresses: Span<u32>,
    leafCount: u32,
  ) {
    this.groups = Records.at<Group>(Span.zeroed<u64>(2 * divideUp(leafCount, GROUP_LEAVES)).address());
  }

  /** For a page of `count` leaves from `first` on, which stop at the address `end`. */
  addLeaves(first: u32, count: u32, end: u32): void {
    const needles = this.scan.needles;
    for (let leaf = first; leaf < first + count; leaf += GROUP_LEAVES) {
      const stop = leaf + GROUP_LEAVES < first + count ? this.addresses[leaf + GROUP_LEAVES] : end;
      let marks: u64 = 0;
      for (let address = this.addresses[leaf] & ~15; address < stop; address += 16) {
        if (needles.startsAt(address) !== 0) marks |= u64(1) << u64(address >> STRETCH_BITS);
      }
      this.groups[leaf / GROUP_LEAVES].marks = marks;
      this.groups[leaf / GROUP_LEAVES].end = stop;
    }
  }

  /**
   * The scan has just taken span `from`, which has a line end. This takes it to the last line that starts in the clean
   * spans from there up to `end`. Returns the span that it is then in, or 0 if it has not moved.
   */
  leap(spans: SpanTable, from: u32, end: u32): u32 {
    const needles = this.scan.needles;
    const positions = spans.positions;
    const lineEnds = spans.lineEnds;
    let last = from;
    let before: u64 = 0;
    for (let i = from; positions[i] < end && positions[i + 1] <= end; i++) {
      const length = positions[i + 1] - positions[i];
      const leaf = spans.leaves[i];
      const group = this.groups[leaf / GROUP_LEAVES];
      // This also stops at copies of a leaf, whose skip is beyond any group.
      const start = u64(this.addresses[leaf]) + spans.skips[i];
      if (start + length > group.end || length < NEEDLE_BYTES) break;
      const further = ((start + length - 1) >> STRETCH_BITS) - (start >> STRETCH_BITS);
      if (rotr(group.marks, start >> STRETCH_BITS) << (63 - min<u64>(further, 63)) !== 0) break;
      if (needles.crosses(before, load<u64>(usize(start))) && i > from) break;
      before = load<u64>(usize(start) + length - 8);
      last = select(i, last, lineEnds[i + 1] - lineEnds[i]);
    }
    if (last === from) return 0;
    const bytes = this.addresses[spans.leaves[last]] + spans.skips[last];
    const count = lineEnds[last + 1] - lineEnds[last];
    ensure(countLineEnds(bytes, positions[last + 1] - positions[last]) === count);
    const length = positions[last] - positions[from + 1] + findLineEnd(bytes, count - 1) + 1;
    this.scan.skip(length, lineEnds[last + 1] - lineEnds[from + 1], 0, 0, this.scan.dfa.start);
    return last;
  }
}
