// The CDAWG's records (Shibata and Köppl, section 3.3), in O(e) words.
// docs/internals/formats.md gives them byte by byte.
//
// The strings that lead from the root to a node are the longest one and its next few suffixes. The one that drops
// `offset` bytes is "the node at that offset", and their number is the node's width. A node's in-edges tile its
// offsets: each covers as many as its parent has. The sink at offset p is the suffix at p, so climbing from there
// spells that suffix's path. Read the same way the DAG is a grammar: a node expands to the first bytes of its strings,
// which is the expansions of its parents side by side, and the sink expands to the text and its terminator.
//
// Most nodes are thin: they have width 1, so one path from the root and one rank range. Their one in-edge has no use
// for `end` and `leavesBefore`, and holds `busyAncestor` and `firstRank` in their place.
//
// Parents lie before their children. Nodes are named by their byte offset from the `Cdawg` header.

import { Records } from '../../base/memory/span';
import { BucketTable } from '../../structures/lookup/biased';

export const FIELD: u32 = (1 << 28) - 1;

/** A node with more in-edges than this is wide: it has a bucket table. */
export const MAX_NARROW_DEGREE: u32 = 14;

/** In place of the degree 1, in a node that has a shortcut. */
const SHORTCUT: u32 = 15;

/** Every so many nodes of a heavy path, one is a checkpoint. */
export const CHECKPOINT_SPACING: u32 = 8;

/** A node with this many leaves is busy: many climbs pass it. */
export const BUSY_LEAVES: u32 = 128;

/** The first node, right after the header. */
export const ROOT: u32 = 12;

@unmanaged
export class Cdawg {
  /** The last node. */
  sink: u32;
  /** Where the nodes end, and the hash table of heavy-paths.ts starts. */
  nodesEnd: u32;
  /** Slots of that table. */
  checkpointSlots: u32;

  @inline address(offset: u32): usize {
    return changetype<usize>(this) + offset;
  }

  @inline node(offset: u32): Node {
    return changetype<Node>(this.address(offset));
  }
}

/** An edge into a node. The high four bits of the first two words hold `lastByte`. */
@unmanaged
export class InEdge {
  private endWord: u32;
  private leavesWord: u32;
  parent: u32;

  /** One past the last offset of the node that this edge covers. */
  @inline get end(): u32 {
    return this.endWord & FIELD;
  }

  /** Suffixes below the parent that sort before this edge. */
  @inline get leavesBefore(): u32 {
    return this.leavesWord & FIELD;
  }

  /** The last byte of the parent's expansion; for an edge out of the root, the first byte of its label. */
  @inline get lastByte(): u8 {
    return u8((this.endWord >> 28) | ((this.leavesWord >> 28) << 4));
  }

  @inline get next(): InEdge {
    return changetype<InEdge>(changetype<usize>(this) + offsetof<InEdge>());
  }

  @inline set(end: u32, leavesBefore: u32, lastByte: u8): void {
    this.endWord = end | (u32(lastByte) << 28);
    this.leavesWord = leavesBefore | ((u32(lastByte) >> 4) << 28);
  }

  /** Of an edge that link.ts has not reached: the first offset that it covers. Its end is not known yet. */
  @inline get unlinkedStart(): u32 {
    return this.endWord & FIELD;
  }

  @inline setUnlinked(start: u32, leavesBefore: u32, lastByte: u8): void {
    this.set(start, leavesBefore, lastByte);
  }
}

/**
 * Followed by its in-edges. A wide node has its degree before them and its bucket table after them. A node with one
 * in-edge that is not thin has its `shortcut` after it.
 */
@unmanaged
export class Node {
  /** High bits: the degree, SHORTCUT, or 0 for the root and wide nodes. */
  private depthWord: u32;
  /** High bits: `heavyEdges`, then `isCheckpoint`. */
  private leavesWord: u32;

  @inline static bytes(degree: u32, hasShortcut: bool): u64 {
    const edges = u64(degree) * offsetof<InEdge>();
    if (degree > MAX_NARROW_DEGREE) return 12 + edges + BucketTable.bytes(degree);
    return (degree === 0 || hasShortcut ? 12 : 8) + edges;
  }

  @inline set(depth: u32, leaves: u32, degree: u32, hasShortcut: bool): void {
    this.depthWord = depth | (degree > MAX_NARROW_DEGREE ? 0 : (hasShortcut ? SHORTCUT : degree) << 28);
    this.leavesWord = leaves;
    if (this.isWide) store<u32>(changetype<usize>(this), degree, 8);
  }

  /** Length of the longest string. */
  @inline get depth(): u32 {
    return this.depthWord & FIELD;
  }

  /** Suffixes that start with one of the node's strings. */
  @inline get leaves(): u32 {
    return this.leavesWord & FIELD;
  }

  /** Heavy edges since the last checkpoint or the top of the heavy path. */
  @inline get heavyEdges(): u32 {
    return (this.leavesWord >> 28) % CHECKPOINT_SPACING;
  }

  @inline get isCheckpoint(): bool {
    return i32(this.leavesWord) < 0;
  }

  /** `heavyEdges` counts from the last checkpoint or top, and is at most CHECKPOINT_SPACING. */
  @inline setHeavyEdges(heavyEdges: u32): void {
    this.leavesWord = this.leaves | (heavyEdges << 28);
  }

  @inline get isWide(): bool {
    return this.depthWord <= FIELD;
  }

  @inline get hasShortcut(): bool {
    return this.depthWord >> 28 === SHORTCUT;
  }

  @inline get degree(): u32 {
    return this.isWide ? load<u32>(changetype<usize>(this), 8) : select<u32>(1, this.depthWord >> 28, this.hasShortcut);
  }

  @inline get edges(): Records<InEdge> {
    return Records.at<InEdge>(changetype<usize>(this) + 8 + 4 * usize(this.isWide));
  }

  /** The root is not, though it too has width 1. */
  @inline get isThin(): bool {
    return this.depthWord >> 28 === 1;
  }

  /** Not for the root. */
  @inline get lastEdge(): InEdge {
    return this.edges[this.degree - 1];
  }

  /** Not for the root. */
  @inline get width(): u32 {
    return select<u32>(1, this.lastEdge.end, this.isThin);
  }

  /** Of a node that is not wide. Unlike `edges`, it need not wait for the node to load. */
  @inline get firstNarrowEdge(): InEdge {
    return changetype<InEdge>(changetype<usize>(this) + 8);
  }

  /** Of a thin node. */
  @inline get onlyEdge(): InEdge {
    return this.firstNarrowEdge;
  }

  /** Of a thin node: the lowest rank of the suffixes that start with its string. */
  @inline get firstRank(): u32 {
    return this.onlyEdge.leavesBefore;
  }

  /** Of a thin node: its nearest ancestor with BUSY_LEAVES leaves, or the root. Those few tend to be in the cache. */
  @inline get busyAncestor(): u32 {
    return this.onlyEdge.end;
  }

  @inline get buckets(): BucketTable {
    return changetype<BucketTable>(this.edges.address(this.degree));
  }

  /** The nearest ancestor of another degree, which has the same expansion. */
  @inline get shortcut(): u32 {
    return load<u32>(this.edges.address(1));
  }

  @inline set shortcut(node: u32) {
    store<u32>(this.edges.address(1), node);
  }

  /** The index of the in-edge that covers `offset`. */
  @inline edgeAt(offset: u32): u32 {
    const edges = this.edges;
    if (this.isWide) return this.buckets.find<InEdge>(edges, offset);
    let index: u32 = 0;
    while (offset >= edges[index].end) index++;
    return index;
  }

  /** The first offset that in-edge `index` covers. */
  @inline edgeStart(index: u32): u32 {
    return select<u32>(this.edges[index - 1].end, 0, index > 0);
  }
}
