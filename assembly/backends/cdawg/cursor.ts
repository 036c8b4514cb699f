// A suffix of the text, found in the CDAWG by one climb from the sink in O(lg n) steps.
//
// The climb stops at the first thin node, which knows its own rank. It yields the suffix's rank and the byte before
// it, and leaves a trail. The rank range of a prefix is read from that trail, or by climbing on among the thin nodes.

import { ensure } from '../../base/host';
import { isSet, Records } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { Checkpoint, checkpointOf, highestReaching, jump, topOf } from './heavy-paths';
import { Cdawg, InEdge, ROOT } from './layout';
import { Scout } from './scout';

/** A climb meets at most 57 heavy paths, and spends at most 17 steps on each. */
const MAX_TRAIL: u32 = 1024;

/** In place of a step's width, where a jump has landed and after the last step. No other climb shares such a step. */
const UNSHARED: u32 = 1;

/** A node on the suffix's path. */
@unmanaged
class Step {
  node: u32;
  /** The position whose suffix passes this node at offset 0. Those up to the node's width later pass it too. */
  base: u32;
  /** The suffix's rank among those below this node. */
  rank: u32;
  /** The node's width, or UNSHARED. */
  width: u32;

  @inline set(node: u32, base: u32, rank: u32, width: u32): void {
    this.node = node;
    this.base = base;
    this.rank = rank;
    this.width = width;
  }

  /** Whether the suffixes at `position` and at the position before both pass here. */
  @inline isOnPathOf(position: u32): bool {
    return position - 1 - this.base < this.width - 1;
  }
}

/** What the cursors of one parse have in common. */
@unmanaged
class Siblings {
  constructor(
    readonly scout: Scout,
    /** Of the one that has moved last. */
    public lastTrail: Records<Step>,
  ) {}
}

@unmanaged
export class CdawgCursor {
  private readonly cdawg: Cdawg;
  private readonly siblings: Siblings;
  private readonly trail: Records<Step>;
  private trailLength: u32 = 0;
  /** Where the climb stopped: a thin node, or the root. */
  private thinNode: u32 = ROOT;
  private position: u32 = 0;
  private previousByte: u8 = 0;
  rank: u32 = 0;
  rangeStart: u32 = 0;
  rangeEnd: u32 = 0;

  constructor(index: IndexHeader, sibling: CdawgCursor) {
    const cdawg = changetype<Cdawg>(index.structure);
    const trail = Records.allocate<Step>(MAX_TRAIL);
    trail[0].set(cdawg.sink, 0, 0, index.length + 1);
    trail[1].set(ROOT, 0, 0, UNSHARED);
    this.cdawg = cdawg;
    this.trail = trail;
    this.siblings = isSet(sibling) ? sibling.siblings : new Siblings(new Scout(cdawg), trail);
  }

  moveTo(position: u32): void {
    const cdawg = this.cdawg;
    const trail = this.trail;
    this.siblings.scout.follow(position);
    let length = this.takeSharedSteps(position);
    let node = trail[length].node;
    let offset = position - trail[length].base;
    let rank = trail[length].rank;
    let width = trail[length].width;
    let edgeBefore = cdawg.node(node).edges[0];
    do {
      countSteps(1);
      ensure(length < MAX_TRAIL - 2);
      if (cdawg.node(node).isCheckpoint) {
        trail[length++].set(node, position - offset, rank, width);
        const origin = checkpointOf(cdawg, node);
        const target = jumpTarget(cdawg, origin, offset);
        node = target.node;
        offset -= target.start - origin.start;
        rank += target.leavesBefore - origin.leavesBefore;
        width = UNSHARED;
      }
      trail[length++].set(node, position - offset, rank, width);
      const record = cdawg.node(node);
      let edge = record.firstNarrowEdge;
      let start: u32 = 0;
      // The offset ends at 0, so the last edge that lowers it starts right after the byte before.
      if (record.isWide) {
        const index = record.buckets.find<InEdge>(record.edges, offset);
        edge = record.edges[index];
        start = record.edgeStart(index);
        edgeBefore = select(record.edges[index - 1], edgeBefore, index > 0);
      } else {
        for (; offset >= edge.end; edge = edge.next) {
          start = edge.end;
          edgeBefore = edge;
        }
      }
      offset -= start;
      width = edge.end - start;
      rank += edge.leavesBefore;
      node = edge.parent;
    } while (width > 1);
    trail[length].width = UNSHARED;
    this.trailLength = length;
    this.thinNode = node;
    this.position = position;
    this.rank = rank + (node === ROOT ? 0 : cdawg.node(node).firstRank);
    this.previousByte = edgeBefore.lastByte;
  }

  @inline byteBefore(): u8 {
    return this.previousByte;
  }

  /** The climb has already loaded the trail. */
  @inline expectRange(): void {}

  /** Sets the range of ranks of the suffixes that share this one's first `length` bytes. */
  findRange(length: u32): void {
    const cdawg = this.cdawg;
    if (cdawg.node(this.thinNode).depth >= length) {
      const node = cdawg.node(highestThin(cdawg, this.thinNode, length));
      this.rangeStart = node.firstRank;
      this.rangeEnd = node.firstRank + node.leaves;
      return;
    }
    let index = this.trailLength - 1;
    while (index > 0 && this.depthAt(this.trail[index]) < length) index--;
    const step = this.trail[index];
    if (cdawg.node(step.node).isCheckpoint && step.width !== UNSHARED) this.findRangeInJump(step, length);
    else this.setRange(step.node, step.rank);
  }

  /** Nearby suffixes share the start of their climbs. Copies that from the last climb, and returns its last step. */
  @inline private takeSharedSteps(position: u32): u32 {
    const trail = this.trail;
    const last = this.siblings.lastTrail;
    this.siblings.lastTrail = trail;
    let index: u32 = 1;
    for (; last[index].isOnPathOf(position); index++) v128.store(trail.address(index), v128.load(last.address(index)));
    return index - 1;
  }

  @inline private depthAt(step: Step): u32 {
    return this.cdawg.node(step.node).depth - (this.position - step.base);
  }

  @inline private setRange(node: u32, rankBelow: u32): void {
    this.rangeStart = this.rank - rankBelow;
    this.rangeEnd = this.rangeStart + this.cdawg.node(node).leaves;
  }

  /** The step's node is at least `length` deep, and the target of its jump is not. */
  private findRangeInJump(step: Step, length: u32): void {
    const cdawg = this.cdawg;
    const origin = checkpointOf(cdawg, step.node);
    let offset = this.position - step.base;
    const checkpoint = highestReaching(cdawg, origin, jumpTarget(cdawg, origin, offset), offset, length);
    let node = checkpoint.node;
    let rank = step.rank + checkpoint.leavesBefore - origin.leavesBefore;
    offset -= checkpoint.start - origin.start;
    while (true) {
      countSteps(1);
      const record = cdawg.node(node);
      const index = record.edgeAt(offset);
      const edge = record.edges[index];
      offset -= record.edgeStart(index);
      if (cdawg.node(edge.parent).depth - offset < length) break;
      rank += edge.leavesBefore;
      node = edge.parent;
    }
    this.setRange(node, rank);
  }
}

/** Covering the offset before as well keeps a jump from passing the edge that holds the byte before. */
function jumpTarget(cdawg: Cdawg, origin: Checkpoint, offset: u32): Checkpoint {
  return jump(cdawg, origin, offset - u32(offset > 0), offset);
}

/** The highest ancestor of a thin node that is at least `length` deep, as that node is. */
function highestThin(cdawg: Cdawg, node: u32, length: u32): u32 {
  const busy = cdawg.node(node).busyAncestor;
  if (cdawg.node(busy).depth >= length) node = busy;
  while (true) {
    countSteps(1);
    if (cdawg.node(node).isCheckpoint) {
      const origin = checkpointOf(cdawg, node);
      const top = topOf(cdawg, origin);
      node = cdawg.node(top.node).depth >= length ? top.node : highestReaching(cdawg, origin, top, 0, length).node;
    }
    const parent = cdawg.node(node).onlyEdge.parent;
    if (cdawg.node(parent).depth < length) return node;
    node = parent;
  }
}
