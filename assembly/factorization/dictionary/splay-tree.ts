// A splay tree of nested or disjoint intervals, sorted by their left ends, outer ones first, in O(z) space.
//
// Each node knows how far right the intervals of either subtree reach. The deepest interval over a point is then the
// last one that starts at or before the point and reaches past it. A path is splayed only when it is longer than
// 2 lg z + 4: a shorter one costs O(lg z) as it is, so the amortized O(lg z) of Sleator and Tarjan stands, and most
// searches write nothing.

import { bitLength } from '../../base/bits';
import { Slab } from '../../base/memory/list';
import { isSet, Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Order } from './order';
import { Link, TreeNode } from './tree-node';

@unmanaged
export class SplayTree<O extends Order> {
  private readonly slab: Slab = new Slab();
  /** Nodes, in all the trees that it has been turned to. */
  count: u32 = 0;
  private maxDepth: u32 = 4;
  /** The links that the last search followed, and room for those of a second one. */
  private path: Span<usize> = Span.allocate<usize>(64);
  private pathCapacity: u32 = 64;
  private depth: u32 = 0;
  /** The length of the path up to and with its last right link. */
  private lastRightTurn: u32 = 0;
  /** Whether `path` still leads to the gap where the last probe belongs. */
  private pathHolds: bool = false;
  /** Holds the root. A forest keeps many, and points this at one at a time. */
  private root: Span<usize> = Span.zeroed<usize>(1);

  constructor(private readonly order: O) {}

  /** Turns to the tree with this root. */
  @inline use(root: Span<usize>): void {
    if (root !== this.root) this.pathHolds = false;
    this.root = root;
  }

  /** Finds the gap where the probe belongs. The loop runs at most three times: once for each neighbour, and again. */
  private search(): void {
    const order = this.order;
    const key = order.key;
    const path = this.path;
    while (true) {
      let depth: u32 = 0;
      let turn: u32 = 0;
      for (let node = changetype<TreeNode>(this.root[0]); isSet(node);) {
        countSteps(1);
        const goRight = order.precedes(node, key);
        path[depth++] = changetype<usize>(node.link(goRight));
        turn = select(depth, turn, goRight);
        node = select(node.link(true).child, node.link(false).child, goRight);
      }
      this.depth = depth;
      this.lastRightTurn = turn;
      if (depth <= this.maxDepth) break;
      this.splay(depth - 1);
    }
    this.pathHolds = true;
  }

  /**
   * Finds the gap where the probe belongs, and returns the node before it, if any. A prefix of the last probe belongs
   * in the same gap, unless a longer entry lies between. In LZ78 none does.
   */
  @inline findGap(isPrefixOfLast: bool): TreeNode {
    const previous = this.predecessor();
    if (isPrefixOfLast && this.pathHolds && (!isSet(previous) || this.order.precedes(previous, this.order.key))) {
      return previous;
    }
    this.search();
    return this.predecessor();
  }

  /** The deepest interval that sorts at or before the probe and covers it, if any. */
  stab(): TreeNode {
    this.search();
    const order = this.order;
    for (let level = i32(this.lastRightTurn) - 1; level >= 0; level--) {
      const link = this.linkAt(level);
      if (!link.isRight) continue;
      if (order.covers(link.owner.reach)) return link.owner;
      if (order.covers(link.owner.link(false).reach)) return this.lastCovering(level);
    }
    return unset<TreeNode>();
  }

  /** Adds the probe in the gap that `findGap` has found. */
  @inline attach(reach: u32, entry: u32): void {
    this.attachAt(this.newNode(), reach, entry);
  }

  /** Room for a node. */
  @inline newNode(): TreeNode {
    return changetype<TreeNode>(this.slab.take(offsetof<TreeNode>()));
  }

  /** As `attach`, in room that the caller has found. */
  attachAt(node: TreeNode, reach: u32, entry: u32): void {
    v128.store(changetype<usize>(node), i32x4.splat(0));
    node.set(this.order.key, reach, entry);
    this.replace(this.depth, node);
    for (let level = i32(this.depth) - 1; level >= 0; level--) {
      const link = this.linkAt(level);
      const further = this.order.further(link.reach, reach);
      if (further === link.reach) break;
      link.reach = further;
    }
    this.pathHolds = false;
    this.maxDepth = 2 * bitLength(++this.count) + 4;
    if (this.count + this.maxDepth >= this.pathCapacity) {
      this.pathCapacity *= 4;
      this.path = this.path.resized(this.pathCapacity);
    }
  }

  /** The furthest reach in a subtree, which may be empty. */
  @inline reachOf(node: TreeNode): u32 {
    if (!isSet(node)) return 0;
    return this.order.further(this.order.further(node.link(false).reach, node.reach), node.link(true).reach);
  }

  /** Appends the tree's nodes, in order, to the `count` in `nodes`. Returns the new count. */
  list(nodes: Span<usize>, count: u32): u32 {
    let node = changetype<TreeNode>(this.root[0]);
    const stack = this.path;
    for (let depth: u32 = 0; isSet(node) || depth > 0; node = node.link(true).child) {
      for (; isSet(node); node = node.link(false).child) stack[depth++] = changetype<usize>(node);
      node = changetype<TreeNode>(stack[--depth]);
      nodes[count++] = changetype<usize>(node);
    }
    return count;
  }

  /** Makes a balanced tree of the sorted nodes [start, end). */
  balance(nodes: Span<usize>, start: u32, end: u32): TreeNode {
    if (start === end) return unset<TreeNode>();
    countSteps(1);
    const middle = (start + end) / 2;
    const node = changetype<TreeNode>(nodes[middle]);
    this.hang(node.link(false), this.balance(nodes, start, middle));
    this.hang(node.link(true), this.balance(nodes, middle + 1, end));
    return node;
  }

  @inline private hang(link: Link, child: TreeNode): void {
    link.child = child;
    link.reach = this.reachOf(child);
  }

  @inline private predecessor(): TreeNode {
    return this.lastRightTurn > 0 ? this.linkAt(this.lastRightTurn - 1).owner : unset<TreeNode>();
  }

  @inline private linkAt(level: u32): Link {
    return changetype<Link>(this.path[level]);
  }

  /** The last covering node in the left subtree of the node at `level`. */
  private lastCovering(level: u32): TreeNode {
    const order = this.order;
    const top = this.linkAt(level).owner;
    let node = top.link(false).child;
    let steps: u32 = 0;
    while (isSet(node)) {
      countSteps(1);
      const goRight = order.covers(node.link(true).reach);
      if (!goRight && order.covers(node.reach)) break;
      this.path[this.depth + steps++] = changetype<usize>(node.link(goRight));
      node = node.link(goRight).child;
    }
    if (isSet(node) && level + steps > this.maxDepth) {
      memory.copy(this.path.address(level + 1), this.path.address(this.depth), steps * 4);
      this.path[level] = changetype<usize>(top.link(false));
      this.splay(level + 1 + steps);
      this.pathHolds = false;
    }
    return node;
  }

  /** Moves the node that the first `level` links lead to up to the root. */
  private splay(level: u32): void {
    for (; level >= 2; level -= 2) {
      countSteps(2);
      const upper = this.linkAt(level - 2);
      const lower = this.linkAt(level - 1);
      if (upper.isRight === lower.isRight) {
        this.rotate(upper);
        this.replace(level - 2, this.rotate(lower));
      } else {
        upper.child = this.rotate(lower);
        this.replace(level - 2, this.rotate(upper));
      }
    }
    if (level === 1) this.replace(0, this.rotate(this.linkAt(0)));
  }

  /** Lifts the link's child over its owner, and returns it. */
  private rotate(link: Link): TreeNode {
    const parent = link.owner;
    const child = link.child;
    const inner = child.link(!link.isRight);
    link.child = inner.child;
    link.reach = inner.reach;
    inner.child = parent;
    inner.reach = this.reachOf(parent);
    return child;
  }

  /** Makes the first `level` links lead to `node`. */
  @inline private replace(level: u32, node: TreeNode): void {
    if (level === 0) this.root[0] = changetype<usize>(node);
    else this.linkAt(level - 1).child = node;
  }
}
