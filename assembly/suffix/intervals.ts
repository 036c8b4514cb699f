// A bottom-up walk over the LCP intervals (Abouelhoda, Kurtz and Ohlebusch) that reports the maximal repeats.
//
// An interval is a suffix-tree node. It is a maximal repeat, and so a CDAWG node, when its suffixes are not all
// preceded by the same byte: when a run of the BWT starts inside it. O(n) time; the stacks grow with the tree's height.

import { List } from '../memory/list';
import { Records } from '../memory/span';
import { RUN_START, SuffixArrays } from './arrays';

/** A finished interval or a single suffix. It ends where its next sibling starts. */
@unmanaged
export class Child {
  firstRank: u32;
  /** String depth; unused for a single suffix. */
  depth: u32;
  /** Its number if it is a maximal repeat, else 0; unused for a single suffix. */
  repeat: u32;
}

@unmanaged
class OpenInterval {
  depth: u32;
  /** Index of its first child on the stack of children. */
  firstChild: u32;
}

@unmanaged
export class IntervalWalk {
  private readonly open: List<OpenInterval> = new List<OpenInterval>(1024);
  private readonly children: List<Child> = new List<Child>(4096);
  private lastRunStart: u32 = 0;
  private repeats: u32 = 0;

  constructor(readonly arrays: SuffixArrays) {}

  /**
   * Takes a slice of n + 1 steps, and calls `visitor.visit(number, depth, children, count)` for each maximal repeat,
   * numbered from 1, the root last. The entry after the last child holds the interval's end.
   */
  advance<Visitor>(visitor: Visitor, from: u32, to: u32): void {
    const open = this.open;
    const children = this.children;
    const lcp = this.arrays.lcp;
    const lastRank = this.arrays.length;
    if (from === 0) {
      open.count = 0;
      children.count = 0;
      this.lastRunStart = 0;
      this.repeats = 0;
      this.openInterval(0, 0);
    }
    for (let rank = from; rank < to; rank++) {
      const entry = rank < lastRank ? lcp[rank + 1] : 0;
      const depth = entry & ~RUN_START;
      children.push().firstRank = rank;
      while (open.last().depth > depth) this.close<Visitor>(visitor, rank + 1);
      if (open.last().depth < depth) this.openInterval(depth, children.count - 1);
      this.lastRunStart = select(rank + 1, this.lastRunStart, entry >= RUN_START);
    }
    if (to > lastRank) this.close<Visitor>(visitor, to);
  }

  release(): void {
    this.open.release();
    this.children.release();
  }

  @inline private openInterval(depth: u32, firstChild: u32): void {
    const interval = this.open.push();
    interval.depth = depth;
    interval.firstChild = firstChild;
  }

  @inline private close<Visitor>(visitor: Visitor, endRank: u32): void {
    const children = this.children;
    const interval = this.open.pop();
    const first = interval.firstChild;
    let number: u32 = 0;
    if (this.lastRunStart > children[first].firstRank || interval.depth === 0) {
      number = ++this.repeats;
      children.push().firstRank = endRank;
      visitor.visit(
        number,
        interval.depth,
        Records.at<Child>(children.items.address(first)),
        children.count - 1 - first,
      );
    }
    children[first].repeat = number;
    children[first].depth = interval.depth;
    children.count = first + 1;
  }
}
