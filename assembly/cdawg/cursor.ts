// A suffix of the text, located in the CDAWG by one climb from the sink in O(lg n) steps.
//
// The climb yields the suffix's rank and the byte before it, and leaves a trail from which the rank range of any
// prefix is read without climbing again.

import { ensure } from '../host';
import { Records, unset } from '../memory/span';
import { countSteps } from '../steps';
import { IndexHeader } from '../text/header';
import { jump, Station, stationOf } from './heavy-paths';
import { Cdawg, ROOT } from './layout';

/** A climb meets at most 57 heavy paths, and spends at most 17 steps on each. */
const MAX_TRAIL: u32 = 1024;

/** A node on the suffix's path. */
@unmanaged
class Step {
  node: u32;
  offset: u32;
  /** The suffix's rank among those below this node. */
  rank: u32;
  /** Where the climb jumped to from here, if it did. */
  target: Station;
}

@unmanaged
export class CdawgCursor {
  private readonly cdawg: Cdawg;
  private readonly trail: Records<Step> = Records.allocate<Step>(MAX_TRAIL);
  private trailLength: u32 = 0;
  private previousByte: u8 = 0;
  rank: u32 = 0;
  rangeStart: u32 = 0;
  rangeEnd: u32 = 0;

  constructor(index: IndexHeader) {
    this.cdawg = changetype<Cdawg>(index.structure);
  }

  locate(position: u32): void {
    const cdawg = this.cdawg;
    const trail = this.trail;
    let node = cdawg.sink;
    let offset = position;
    let rank: u32 = 0;
    let length: u32 = 0;
    let edgeBefore = cdawg.node(node).edges[0];
    do {
      countSteps(1);
      ensure(length < MAX_TRAIL - 1);
      if (cdawg.node(node).isStation) {
        // Covering the offset before as well keeps the jump from passing the edge that holds the byte before.
        const origin = stationOf(cdawg, node);
        const target = jump(cdawg, origin, offset - u32(offset > 0), offset);
        mark(trail[length++], node, offset, rank, target);
        node = target.node;
        offset -= target.start - origin.start;
        rank += target.leavesBefore - origin.leavesBefore;
      }
      mark(trail[length++], node, offset, rank, unset<Station>());
      const record = cdawg.node(node);
      const index = record.edgeAt(offset);
      const edge = record.edges[index];
      // The offset ends at 0, so the last edge that lowers it starts right after the byte before.
      edgeBefore = select(record.edges[index - 1], edgeBefore, index > 0);
      offset -= record.edgeStart(index);
      rank += edge.leavesBefore;
      node = edge.parent;
    } while (node !== ROOT);
    this.trailLength = length;
    this.rank = rank;
    this.previousByte = edgeBefore.lastByte;
  }

  @inline byteBefore(): u8 {
    return this.previousByte;
  }

  /** Sets the range of ranks of the suffixes that share this one's first `length` bytes. */
  findRange(length: u32): void {
    const cdawg = this.cdawg;
    let index = this.trailLength - 1;
    while (index > 0 && cdawg.node(this.trail[index].node).depth - this.trail[index].offset < length) index--;
    const step = this.trail[index];
    if (changetype<usize>(step.target) === 0) this.setRange(step.node, step.rank);
    else this.findRangeInJump(step, length);
  }

  @inline private setRange(node: u32, rankBelow: u32): void {
    this.rangeStart = this.rank - rankBelow;
    this.rangeEnd = this.rangeStart + this.cdawg.node(node).leaves;
  }

  /** The step's node is at least `length` deep, and the target of its jump is not. */
  private findRangeInJump(step: Step, length: u32): void {
    const cdawg = this.cdawg;
    const origin = stationOf(cdawg, step.node);
    const stations = Records.at<Station>(changetype<usize>(origin));
    const pathOffset = origin.start + step.offset;
    let deep: u32 = 0;
    let shallow = u32((changetype<usize>(step.target) - stations.address()) / offsetof<Station>());
    while (shallow - deep > 1) {
      countSteps(1);
      const middle = (deep + shallow) / 2;
      if (cdawg.node(stations[middle].node).depth - (pathOffset - stations[middle].start) < length) shallow = middle;
      else deep = middle;
    }
    let node = stations[deep].node;
    let offset = pathOffset - stations[deep].start;
    let rank = step.rank + stations[deep].leavesBefore - origin.leavesBefore;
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

function mark(step: Step, node: u32, offset: u32, rank: u32, target: Station): void {
  step.node = node;
  step.offset = offset;
  step.rank = rank;
  step.target = target;
}
