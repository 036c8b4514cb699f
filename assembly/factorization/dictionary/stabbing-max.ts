// The index strategy's dictionary: each entry is the interval of the suffixes that start with it, and the longest
// match is the deepest interval over a suffix. Every operation is O(1) searches of the `Tree`, which is a
// splay tree or a forest of them.

import { isSet, unset } from '../../base/memory/span';
import { Order } from './order';
import { TreeNode } from './tree-node';

@unmanaged
export class StabbingMax<O extends Order, Tree> {
  /** Where the last match was looked for. */
  private matchStart: u32 = 0;
  matchLength: u32 = 0;

  constructor(
    private readonly order: O,
    private readonly tree: Tree,
  ) {}

  @inline byteAt(position: u32): u8 {
    return this.order.byteAt(position);
  }

  longestMatch(position: u32, limit: u32): u32 {
    const order = this.order;
    this.matchLength = 0;
    if (limit === 0) return 0;
    this.matchStart = position;
    order.probeSuffix(position, limit);
    let node = this.tree.stab();
    if (isSet(node) && order.lengthOf(node) > limit) {
      // Near the end of the range. One more search passes over all entries that do not fit, however many they are.
      order.probeString(position, limit);
      node = this.tree.stab();
      // Only a forged index can offer one again.
      if (isSet(node) && order.lengthOf(node) > limit) node = unset<TreeNode>();
    }
    if (!isSet(node)) return 0;
    this.matchLength = order.lengthOf(node);
    return node.entry;
  }

  insert(entry: u32, start: u32, length: u32, _prefix: u32): void {
    const order = this.order;
    const tree = this.tree;
    order.probeString(start, length);
    const previous = tree.findGap(start === this.matchStart);
    if (!isSet(previous) || !order.equalsProbe(previous)) tree.attach(order.keepReach(), entry);
  }
}
