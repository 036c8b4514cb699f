// Orders dictionary entries by their ranges of suffix ranks: the paper's algorithm, for any backend with a `Cursor`.

import { Cursor } from '../../backends/cursor';
import { bitLength, pair } from '../../base/bits';
import { unset } from '../../base/memory/span';
import { IndexHeader } from '../../base/text/header';
import { Cursors } from './cursors';
import { TreeNode } from './tree-node';

/** A node's key is its first rank, then its length. Its reach is the rank after its last. */
@unmanaged
export class RankOrder<C extends Cursor> {
  private readonly cursors: Cursors<C>;
  private probed: C = unset<C>();
  rank: u32 = 0;
  private reach: u32 = 0;
  key: u64 = 0;

  @inline get keyBits(): u32 {
    return 32 + bitLength(this.cursors.index.length);
  }

  constructor(index: IndexHeader) {
    this.cursors = new Cursors<C>(index);
  }

  @inline byteAt(position: u32): u8 {
    return this.cursors.byteAt(position);
  }

  /** Starts loading what the range of a prefix of the last suffix probed will need. */
  @inline expectRange(): void {
    this.probed.expectRange();
  }

  @inline probeSuffix(position: u32, _limit: u32): void {
    this.probed = this.cursors.at(position);
    this.rank = this.probed.rank;
    this.key = pair(this.rank, u32.MAX_VALUE);
  }

  probeString(start: u32, length: u32): void {
    const cursor = this.cursors.at(start);
    cursor.findRange(length);
    this.rank = cursor.rank;
    this.reach = cursor.rangeEnd;
    this.key = pair(cursor.rangeStart, length);
  }

  @inline keepReach(): u32 {
    return this.reach;
  }

  @inline lengthOf(node: TreeNode): u32 {
    return u32(node.key);
  }

  @inline equalsProbe(node: TreeNode): bool {
    return node.key === this.key;
  }

  @inline precedes(node: TreeNode, key: u64): bool {
    return node.key <= key;
  }

  @inline covers(reach: u32): bool {
    return reach > this.rank;
  }

  @inline further(a: u32, b: u32): u32 {
    return max(a, b);
  }
}
