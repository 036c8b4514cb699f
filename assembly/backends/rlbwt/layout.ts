// The RLBWT backend's structure: the block trees, then the grammar of the LCP array.
// docs/internals/formats.md has the bytes.
//
// The grammar derives the differences of neighbouring LCP values, which repeat wherever the BWT has a run. So one
// symbol stands for stretches of LCP values that are equal up to a shift, and stores values relative to its minimum.
// O(r) symbols side by side, the top row, derive the whole array. A symbol is read together with its length, which
// tells a leaf from a rule.

import { Records } from '../../base/memory/span';
import { BucketTable } from '../../structures/lookup/biased';
import { laddersBytes, MinTree, minTreeBytes } from '../../structures/lookup/min-tree';

/** The longest leaf. A leaf's symbol is its offset times 4, plus lg of the bytes that each of its values takes. */
export const LCP_LEAF_LENGTH: u32 = 48;

/** Its symbol is its index. Children come first. */
@unmanaged
export class LcpRule {
  left: u32;
  /** REPEATS in a run, which repeats `left`. */
  right: u32;
  /** Length of `left`. */
  split: u32;
  /** The minimum of the second child, or copy, less that of the first. */
  minimumDelta: i32;
}

export const REPEATS: u32 = u32.MAX_VALUE;

@unmanaged
export class TopSymbol {
  /** The rank after its last. */
  end: u32;
  symbol: u32;
}

/** The sections follow in the order of these fields, and then come the top row's minima. */
@unmanaged
export class Rlbwt {
  treeBytes: u32;
  leafBytes: u32;
  ruleCount: u32;
  topCount: u32;

  @inline get tree(): usize {
    return changetype<usize>(this) + offsetof<Rlbwt>();
  }

  @inline get leaves(): usize {
    return this.tree + this.treeBytes;
  }

  @inline get rules(): Records<LcpRule> {
    return Records.at<LcpRule>(this.leaves + this.leafBytes);
  }

  @inline get top(): Records<TopSymbol> {
    return Records.at<TopSymbol>(this.rules.address(this.ruleCount));
  }

  /** A MinTree. Its upper levels, and the bucket table and the ladders after it, are derived and are not saved. */
  @inline private get minima(): usize {
    return this.top.address(this.topCount);
  }

  @inline get buckets(): BucketTable {
    return changetype<BucketTable>(this.minima + usize(minTreeBytes<u32>(this.topCount)));
  }

  openMinima(): MinTree<u32> {
    const tree = new MinTree<u32>(this.minima, this.topCount);
    tree.useLadders(changetype<usize>(this.buckets) + BucketTable.bytes(this.topCount));
    return tree;
  }

  get storedBytes(): u64 {
    const records = u64(this.ruleCount) * offsetof<LcpRule>() + u64(this.topCount) * (offsetof<TopSymbol>() + 4);
    return records + offsetof<Rlbwt>() + this.treeBytes + this.leafBytes;
  }

  get derivedBytes(): u64 {
    const count = this.topCount;
    return minTreeBytes<u32>(count) - u64(count) * 4 + BucketTable.bytes(count) + laddersBytes(count);
  }
}
