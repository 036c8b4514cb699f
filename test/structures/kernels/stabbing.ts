// The two structures that answer stabbing-max queries, over plain integers.

import { pair } from '../../../assembly/base/bits';
import { Partition } from '../../../assembly/factorization/dictionary/partition';
import { SplayTree } from '../../../assembly/factorization/dictionary/splay-tree';
import { StabbingMax } from '../../../assembly/factorization/dictionary/stabbing-max';
import { TreeNode } from '../../../assembly/factorization/dictionary/tree-node';

/** The "suffix" at a position is that point, and a "string" is the interval [start, start + length). */
@unmanaged
class IntervalOrder {
  key: u64 = 0;
  private end: u32 = 0;

  probeSuffix(point: u32, _limit: u32): void {
    this.probeString(point, 1);
  }

  probeString(start: u32, length: u32): void {
    this.key = pair(start, ~length);
    this.end = start + length;
  }

  precedes(node: TreeNode, key: u64): bool {
    return node.key <= key;
  }

  covers(reach: u32): bool {
    return reach >= this.end;
  }

  further(a: u32, b: u32): u32 {
    return max(a, b);
  }

  equalsProbe(node: TreeNode): bool {
    return node.key === this.key;
  }

  keepReach(): u32 {
    return this.end;
  }

  lengthOf(node: TreeNode): u32 {
    return ~u32(node.key);
  }

  byteAt(_position: u32): u8 {
    return unreachable();
  }
}

type Intervals = StabbingMax<IntervalOrder, SplayTree<IntervalOrder>>;

export function intervalsOpen(): Intervals {
  const order = new IntervalOrder();
  return instantiate<Intervals>(order, new SplayTree<IntervalOrder>(order));
}

export function intervalsInsert(intervals: Intervals, start: u32, end: u32, entry: u32): void {
  intervals.insert(entry, start, end - start, 0);
}

export function intervalsStab(intervals: Intervals, point: u32): u32 {
  return intervals.longestMatch(point, u32.MAX_VALUE);
}

export function partitionOpen(end: u32): Partition {
  return new Partition(end);
}

export function partitionFind(partition: Partition, point: u32): u32 {
  return partition.find(point);
}

export function partitionStart(partition: Partition): u32 {
  return partition.start;
}

export function partitionEnd(partition: Partition): u32 {
  return partition.end;
}

export function partitionLabel(partition: Partition, start: u32, end: u32, label: u32): void {
  partition.label(start, end, label);
}
