// A node of a splay tree of intervals, which the tree links and an order compares.

import { unset } from '../../base/memory/span';

@unmanaged
export class TreeNode {
  /** Two links, read through `link`. */
  private readonly leftLink: u64;
  private readonly rightLink: u64;
  key: u64;
  /** The right end of this node's own interval, in a form that the order chooses. */
  reach: u32;
  entry: u32;

  @inline set(key: u64, reach: u32, entry: u32): void {
    this.key = key;
    this.reach = reach;
    this.entry = entry;
  }

  /** Side 0 is left, and 1 is right. */
  @inline link(side: bool): Link {
    return changetype<Link>(changetype<usize>(this) + 8 * usize(side));
  }
}

/** One side of a node. Nodes are aligned to 32 bytes, so a link's address tells its owner and its side. */
@unmanaged
export class Link {
  child: TreeNode = unset<TreeNode>();
  /** The furthest reach in the child's subtree. */
  reach: u32 = 0;

  @inline get owner(): TreeNode {
    return changetype<TreeNode>(changetype<usize>(this) & ~8);
  }

  @inline get isRight(): bool {
    return (changetype<usize>(this) & 8) !== 0;
  }
}
