// The stabbing-max of LZ78 and LZW by suffix ranks, in O(lg z) time an operation.
//
// No entry is a prefix of an earlier one, so a new interval holds no other and crosses none. It is then
// enough to label each rank with the deepest entry over it: a new interval takes a part of one segment of equal labels.

import { Cursor } from '../../backends/cursor';
import { unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { Factors } from '../factors';
import { Cursors } from './cursors';
import { Partition } from './partition';

@unmanaged
export class RankPartition<C extends Cursor> {
  private readonly cursors: Cursors<C>;
  private readonly partition: Partition;
  private readonly lastRank: u32;
  /** The suffix whose segment the partition has just found, if any. */
  private found: u32 = u32.MAX_VALUE;
  private cursor: C = unset<C>();
  private rank: u32 = 0;
  matchLength: u32 = 0;

  constructor(
    index: IndexHeader,
    private readonly factors: Factors,
  ) {
    this.cursors = new Cursors<C>(index);
    this.partition = new Partition(index.length + 1);
    this.lastRank = index.length;
  }

  @inline byteAt(position: u32): u8 {
    return this.cursors.byteAt(position);
  }

  @inline longestMatch(position: u32, limit: u32): u32 {
    const factors = this.factors;
    let entry = this.deepestAt(position);
    // Only the last factor of a range can have to settle for a prefix, so this adds under one step a factor.
    for (; entry !== 0 && factors.entryLength(entry) > limit; entry = factors.left[entry - 1]) countSteps(1);
    this.matchLength = entry === 0 ? 0 : factors.entryLength(entry);
    return entry;
  }

  @inline insert(entry: u32, start: u32, length: u32, _prefix: u32): void {
    if (start !== this.found) this.deepestAt(start);
    const cursor = this.cursor;
    const partition = this.partition;
    cursor.findRange(length);
    // Only a forged index gives a range that misses the rank or leaves its segment.
    const first = max(partition.start, min(cursor.rangeStart, this.rank));
    const end = min(partition.end, max(cursor.rangeEnd, this.rank + 1));
    partition.label(first, end, entry);
    this.found = u32.MAX_VALUE;
  }

  private deepestAt(position: u32): u32 {
    const cursor = this.cursors.at(position);
    cursor.expectRange();
    this.found = position;
    this.cursor = cursor;
    this.rank = min(cursor.rank, this.lastRank);
    return this.partition.find(this.rank);
  }
}
