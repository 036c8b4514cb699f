// Heavy paths of the CDAWG, which bring a climb down to O(lg n) steps, in O(e) words.
//
// An edge is heavy when ⌊lg width⌋ and ⌊lg leaves⌋ are both equal at its two ends (Ganardi, Jeż and Lohrey). Heavy
// edges form disjoint paths, and a climb meets at most 2 lg n other edges. Only every eighth node below a path's top,
// a *checkpoint*, is tabulated, so short paths, which are most, store nothing.
//
// In the offsets of a path's lowest checkpoint, the checkpoints above it cover nested ranges. Their ends cut the
// offsets into intervals: up the left side, across the top, and down the right. An interval-biased search among those
// finds the last checkpoint that a climb reaches, and its cost telescopes with the searches among in-edges.

import { hash, reduce } from '../../base/bits';
import { Bytes, List } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { BucketTable, Interval } from '../../structures/lookup/biased';
import { Cdawg, CHECKPOINT_SPACING, Node, ROOT } from './layout';

@unmanaged
export class CheckpointNode {
  node: u32;
}

/** A checkpoint, or the top of a path. */
@unmanaged
export class Checkpoint {
  node: u32;
  /** The first offset of the path's lowest checkpoint that this one covers. */
  start: u32;
  /** The sum of `leavesBefore` from the lowest checkpoint up to this one. Unused among thin nodes. */
  leavesBefore: u32;
  /** Offset of the path's record. */
  path: u32;
}

/** Followed by its checkpoints from the lowest up, the ends of its intervals, and their bucket table. */
@unmanaged
export class HeavyPath {
  count: u32;

  @inline get intervalCount(): u32 {
    return 2 * this.count - 1;
  }

  @inline get checkpoints(): Records<Checkpoint> {
    return Records.at<Checkpoint>(changetype<usize>(this) + 4);
  }

  @inline get intervals(): Records<Interval> {
    return Records.at<Interval>(this.checkpoints.address(this.count));
  }

  @inline get buckets(): BucketTable {
    return changetype<BucketTable>(this.intervals.address(this.intervalCount));
  }

  /** The index of the highest checkpoint that covers this offset of the lowest. */
  highestCovering(offset: u32): u32 {
    const interval = this.buckets.find<Interval>(this.intervals, offset);
    return min(interval, this.intervalCount - 1 - interval);
  }
}

/** The index of the node's heavy in-edge, or -1. Such an edge covers over half of the offsets, so the middle one. */
export function heavyEdge(cdawg: Cdawg, node: Node): i32 {
  const width = node.width;
  const index = node.isThin ? 0 : node.edgeAt(width / 2);
  const parent = node.edges[index].parent;
  const heavy =
    parent !== ROOT &&
    clz(cdawg.node(parent).width) === clz(width) &&
    clz(cdawg.node(parent).leaves) === clz(node.leaves);
  return heavy ? i32(index) : -1;
}

/** The address of the slot that holds the offset of a node's checkpoint, or of the empty one where it belongs. */
function slotOf(cdawg: Cdawg, node: u32): usize {
  const slots = Span.at<u32>(cdawg.address(cdawg.nodesEnd));
  let slot = reduce(hash(node), cdawg.checkpointSlots);
  while (slots[slot] !== 0 && changetype<Checkpoint>(cdawg.address(slots[slot])).node !== node) {
    slot = (slot + 1) % cdawg.checkpointSlots;
  }
  return slots.address(slot);
}

/** For a node with `isCheckpoint`. */
export function checkpointOf(cdawg: Cdawg, node: u32): Checkpoint {
  return changetype<Checkpoint>(cdawg.address(load<u32>(slotOf(cdawg, node))));
}

/** The highest checkpoint on the path of `origin` that covers its offsets `first` to `last`. It may be `origin`. */
export function jump(cdawg: Cdawg, origin: Checkpoint, first: u32, last: u32): Checkpoint {
  const path = changetype<HeavyPath>(cdawg.address(origin.path));
  return path.checkpoints[min(path.highestCovering(origin.start + first), path.highestCovering(origin.start + last))];
}

export function topOf(cdawg: Cdawg, checkpoint: Checkpoint): Checkpoint {
  const path = changetype<HeavyPath>(cdawg.address(checkpoint.path));
  return path.checkpoints[path.count - 1];
}

/**
 * The highest checkpoint at which the string at `offset` of `origin` is still at least `length` long, by binary search.
 * At `origin` it is. At `limit`, which covers that offset, it is not.
 */
export function highestReaching(
  cdawg: Cdawg,
  origin: Checkpoint,
  limit: Checkpoint,
  offset: u32,
  length: u32,
): Checkpoint {
  const checkpoints = Records.at<Checkpoint>(changetype<usize>(origin));
  let deep: u32 = 0;
  let shallow = u32((changetype<usize>(limit) - checkpoints.address()) / offsetof<Checkpoint>());
  while (shallow - deep > 1) {
    countSteps(1);
    const middle = (deep + shallow) / 2;
    const checkpoint = checkpoints[middle];
    if (cdawg.node(checkpoint.node).depth - (origin.start + offset - checkpoint.start) < length) shallow = middle;
    else deep = middle;
  }
  return checkpoints[deep];
}

/** Appends the hash table of checkpoints and every path's record. `checkpoints` lists them from the root down. */
export function tabulateHeavyPaths(structure: Bytes, checkpoints: List<CheckpointNode>): void {
  const slots = checkpoints.count + checkpoints.count / 2 + 1;
  structure.extendZeroed(u64(slots) * 4);
  changetype<Cdawg>(structure.address).checkpointSlots = slots;
  while (checkpoints.count > 0) {
    const node = checkpoints.pop().node;
    if (isUntabulated(changetype<Cdawg>(structure.address), node)) appendPath(structure, node);
  }
}

function isUntabulated(cdawg: Cdawg, node: u32): bool {
  return cdawg.node(node).isCheckpoint && load<u32>(slotOf(cdawg, node)) === 0;
}

function appendPath(structure: Bytes, lowest: u32): void {
  const pathOffset = structure.extend(offsetof<HeavyPath>());
  let count: u32 = 0;
  for (let node = lowest, start: u32 = 0, leavesBefore: u32 = 0; ;) {
    const checkpointOffset = structure.extend(offsetof<Checkpoint>());
    const cdawg = changetype<Cdawg>(structure.address);
    const checkpoint = changetype<Checkpoint>(cdawg.address(checkpointOffset));
    checkpoint.node = node;
    checkpoint.start = start;
    checkpoint.leavesBefore = leavesBefore;
    checkpoint.path = pathOffset;
    count++;
    // Paths of a true CDAWG never merge. Those of a forged one may, and then stop here.
    if (!isUntabulated(cdawg, node)) break;
    store<u32>(slotOf(cdawg, node), checkpointOffset);
    for (let step: u32 = 0; step < CHECKPOINT_SPACING; step++) {
      const record = cdawg.node(node);
      const index = u32(heavyEdge(cdawg, record));
      start += record.edgeStart(index);
      leavesBefore += record.edges[index].leavesBefore;
      node = record.edges[index].parent;
    }
  }
  structure.extend(u64(2 * count - 1) * offsetof<Interval>() + BucketTable.bytes(2 * count - 1));
  const cdawg = changetype<Cdawg>(structure.address);
  const path = changetype<HeavyPath>(cdawg.address(pathOffset));
  path.count = count;
  for (let i: u32 = 0; i < count; i++) {
    const checkpoint = path.checkpoints[i];
    if (i > 0) path.intervals[i - 1].end = checkpoint.start;
    path.intervals[path.intervalCount - 1 - i].end = checkpoint.start + cdawg.node(checkpoint.node).width;
  }
  path.buckets.fill<Interval>(path.intervals, path.intervalCount);
}
