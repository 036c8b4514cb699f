// Builds the CDAWG's nodes from the suffix and LCP arrays, in O(n) expected time.
//
// Three walks over the maximal repeats find the nodes, count their in-edges, and write those edges straight into
// their records: no list of edges is ever held. Two suffix-tree nodes are the same CDAWG node exactly when their
// first occurrences end at the same position and they have as many occurrences. link.ts then completes the records.

import { hash, pair, reduce } from '../bits';
import { Bytes, List } from '../memory/list';
import { Records, Span, unset } from '../memory/span';
import { SuffixArrays } from '../suffix/arrays';
import { Child, IntervalWalk } from '../suffix/intervals';
import { Cdawg, Node, ROOT } from './layout';

/** The sink's index among the repeats. It is in no slot of the hash table, so 0 there means an empty slot. */
const SINK: u32 = 0;

export enum CdawgWalk {
  FindNodes,
  CountEdges,
  WriteEdges,
}

@unmanaged
class Repeat {
  /** Where its lowest-ranked occurrence ends in the text. */
  end: u32;
  leaves: u32;
  depth: u32;
  /** In-edges counted, then in-edges still to be written. */
  edges: u32;
  /** Offset of its node. */
  node: u32;
}

@unmanaged
export class CdawgBuilder {
  readonly walker: IntervalWalk;
  readonly repeats: List<Repeat>;
  walk: CdawgWalk = CdawgWalk.FindNodes;
  /** Repeats that the running walk has seen. Every walk sees them in the same order. */
  visited: u32 = 0;
  /** A hash table of the repeats by `end` and `leaves`. */
  slots: Span<u32> = unset<Span<u32>>();
  slotCount: u32 = 0;
  /** By number of leaves: the bytes of such nodes, then the offset of the next one. */
  offsets: Span<u32> = unset<Span<u32>>();
  nodesEnd: u64 = ROOT;
  structure: Bytes = unset<Bytes>();

  constructor(readonly arrays: SuffixArrays) {
    this.walker = new IntervalWalk(arrays);
    this.repeats = new List<Repeat>(arrays.runs);
  }

  @inline get cdawg(): Cdawg {
    return changetype<Cdawg>(this.structure.address);
  }

  addRepeat(end: u32, leaves: u32, depth: u32): void {
    const repeat = this.repeats.push();
    repeat.end = end;
    repeat.leaves = leaves;
    repeat.depth = depth;
    repeat.edges = 0;
  }

  /** The slot that holds this repeat, or the empty one where it belongs. */
  slotOf(end: u32, leaves: u32): u32 {
    let slot = reduce(hash(pair(leaves, end)), this.slotCount);
    for (; this.slots[slot] !== 0; slot = slot + 1 === this.slotCount ? 0 : slot + 1) {
      const repeat = this.repeats[this.slots[slot]];
      if (repeat.end === end && repeat.leaves === leaves) break;
    }
    return slot;
  }

  visit(depth: u32, children: Records<Child>, count: u32): void {
    const positions = this.arrays.positions;
    const firstRank = children[0].firstRank;
    if (this.walk === CdawgWalk.FindNodes) {
      this.addRepeat(positions[firstRank] + depth, children[count].firstRank - firstRank, depth);
      return;
    }
    const parent = this.repeats[++this.visited].node;
    for (let i: u32 = 0; i < count; i++) {
      const child = children[i];
      const position = positions[child.firstRank];
      const leaves = children[i + 1].firstRank - child.firstRank;
      const target = this.repeats[leaves === 1 ? SINK : this.slots[this.slotOf(position + child.depth, leaves)]];
      if (this.walk === CdawgWalk.CountEdges) {
        target.edges++;
        continue;
      }
      const edge = this.cdawg.node(target.node).edges[--target.edges];
      const firstByte = depth === 0 && child.firstRank > 0 ? this.arrays.text[position] : u8(0);
      // Until link.ts has sorted the edges, `end` holds the first offset covered.
      edge.set(leaves === 1 ? position : target.depth - child.depth, child.firstRank - firstRank, firstByte);
      edge.parent = parent;
    }
  }
}

export function cdawgOpen(arrays: SuffixArrays): CdawgBuilder {
  arrays.permuted.release();
  const builder = new CdawgBuilder(arrays);
  builder.addRepeat(arrays.length + 1, 1, arrays.length + 1);
  return builder;
}

/** n + 1 steps. */
export function cdawgWalk(builder: CdawgBuilder, walk: CdawgWalk, from: u32, to: u32): void {
  if (from === 0) builder.visited = 0;
  builder.walk = walk;
  builder.walker.advance<CdawgBuilder>(builder, from, to);
}

export function cdawgNodeCount(builder: CdawgBuilder): u32 {
  return builder.repeats.count;
}

/** One step a node. */
export function cdawgHashNodes(builder: CdawgBuilder, from: u32, to: u32): void {
  const repeats = builder.repeats;
  if (from === 0) {
    repeats.shrinkToFit();
    builder.slotCount = 2 * repeats.count;
    builder.slots = Span.zeroed<u32>(builder.slotCount);
  }
  for (let i = max<u32>(from, 1); i < to; i++) builder.slots[builder.slotOf(repeats[i].end, repeats[i].leaves)] = i;
}

// Nodes are laid out by falling number of leaves, with a counting sort. That puts parents first, and packs the nodes
// that most climbs pass into few cache lines.

/** One step a node. */
export function cdawgSizeNodes(builder: CdawgBuilder, from: u32, to: u32): void {
  const repeats = builder.repeats;
  const mostLeaves = builder.arrays.length + 1;
  if (from === 0) builder.offsets = Span.zeroed<u32>(mostLeaves + 1);
  const offsets = builder.offsets;
  for (let i = from; i < to; i++) {
    const bytes = Node.bytes(repeats[i].edges);
    offsets[i === SINK ? 0 : repeats[i].leaves] += u32(bytes);
    builder.nodesEnd += bytes;
  }
  if (to < repeats.count) return;
  for (let leaves = i32(mostLeaves), offset = ROOT; leaves >= 0; leaves--) {
    const bytes = offsets[leaves];
    offsets[leaves] = offset;
    offset += bytes;
  }
}

/** One step a node. */
export function cdawgPlaceNodes(builder: CdawgBuilder, from: u32, to: u32): void {
  for (let i = from; i < to; i++) {
    const repeat = builder.repeats[i];
    const group = i === SINK ? 0 : repeat.leaves;
    repeat.node = builder.offsets[group];
    builder.offsets[group] += u32(Node.bytes(repeat.edges));
  }
}

/** One step a node. */
export function cdawgWriteNodes(builder: CdawgBuilder, from: u32, to: u32): void {
  if (from === 0) {
    builder.offsets.release();
    builder.structure = Bytes.zeroed(builder.nodesEnd);
  }
  for (let i = from; i < to; i++) {
    const repeat = builder.repeats[i];
    builder.cdawg.node(repeat.node).set(repeat.depth, repeat.leaves, repeat.edges);
  }
}

/** Frees all but the text and the structure, whose in-edges are still unsorted. */
export function cdawgFinish(builder: CdawgBuilder): Bytes {
  builder.slots.release();
  builder.repeats.release();
  builder.walker.release();
  builder.arrays.lcp.release();
  builder.arrays.positions.release();
  return builder.structure;
}
