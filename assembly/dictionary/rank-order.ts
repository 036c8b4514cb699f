// Orders dictionary entries by their ranges of suffix ranks: the paper's algorithm, for any backend with a `Cursor`.
//
// A cursor is made from an index and a sibling, if any, with which it may share state. It offers the paper's
// abstract data type:
//   locate(position)   sets `rank`
//   findRange(length)  sets `rangeStart` and `rangeEnd` for that suffix's first `length` bytes
//   expectRange()      may start on the cache misses of `findRange`
//   byteBefore()       the byte before that suffix

import { bitLength, pair } from '../bits';
import { Span, unset } from '../memory/span';
import { IndexHeader } from '../text/header';
import { TreeNode } from './splay-tree';

/** No scheme returns to a position after three others, so each is located once. */
const CURSORS: u32 = 3;

/** A node's key is its first rank, then its length. Its reach is the rank after its last. */
@unmanaged
export class RankOrder<Cursor> {
  private readonly cursors: Span<usize> = Span.allocate<usize>(CURSORS);
  private readonly positions: Span<u32> = Span.allocate<u32>(CURSORS);
  private oldest: u32 = 0;
  private probed: Cursor = unset<Cursor>();
  rank: u32 = 0;
  private reach: u32 = 0;
  key: u64 = 0;

  @inline get keyBits(): u32 {
    return 32 + bitLength(this.index.length);
  }

  constructor(private readonly index: IndexHeader) {
    for (let i: u32 = 0; i < CURSORS; i++) {
      this.cursors[i] = changetype<usize>(instantiate<Cursor>(index, changetype<Cursor>(i > 0 ? this.cursors[0] : 0)));
      this.positions[i] = u32.MAX_VALUE;
    }
  }

  /** The next factor or part starts after this byte, so locating that suffix is no extra work. */
  @inline byteAt(position: u32): u8 {
    return this.index.keepsText ? this.index.text[position] : this.cursorAt(position + 1).byteBefore();
  }

  /** Starts loading what the range of a prefix of the last suffix probed will need. */
  @inline expectRange(): void {
    this.probed.expectRange();
  }

  @inline probeSuffix(position: u32, _limit: u32): void {
    this.probed = this.cursorAt(position);
    this.rank = this.probed.rank;
    this.key = pair(this.rank, u32.MAX_VALUE);
  }

  probeString(start: u32, length: u32): void {
    const cursor = this.cursorAt(start);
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

  private cursorAt(position: u32): Cursor {
    const positions = this.positions;
    const found =
      u32(positions[0] === position) + 2 * u32(positions[1] === position) + 3 * u32(positions[2] === position);
    if (found !== 0) return changetype<Cursor>(this.cursors[found - 1]);
    const cursor = changetype<Cursor>(this.cursors[this.oldest]);
    positions[this.oldest] = position;
    this.oldest = (this.oldest + 1) % CURSORS;
    cursor.locate(position);
    return cursor;
  }
}
