// Completes the CDAWG's records in one pass from the root down, in O(e) time: edge ends, last bytes, bucket tables,
// shortcuts and stations. All of these follow from the parents, depths and leaf counts.
//
// Loading runs the same pass, which checks what it reads. So no derived field of a saved index is ever trusted.

import { ensure } from '../host';
import { Bytes, List } from '../memory/list';
import { Span } from '../memory/span';
import { MAX_SUFFIXES } from '../suffix/arrays';
import { heavyEdge, StationNode, tabulateHeavyPaths } from './heavy-paths';
import { Cdawg, InEdge, MAX_NARROW_DEGREE, Node, ROOT, widthOf } from './layout';
import { sortEdges } from './sort-edges';

@unmanaged
export class Linker {
  /** One bit for every four bytes: whether a finished node starts there. */
  private readonly starts: Span<u32>;
  readonly stations: List<StationNode> = new List<StationNode>(64);
  /** The next node to link. */
  next: u32 = ROOT;

  constructor(
    readonly structure: Bytes,
    readonly length: u32,
    /** Whether the in-edges come from build.ts, unsorted. */
    readonly fresh: bool,
  ) {
    this.starts = Span.zeroed<u32>(structure.size / 128 + 1);
  }

  @inline get cdawg(): Cdawg {
    return changetype<Cdawg>(this.structure.address);
  }

  linkNext(): void {
    const offset = this.next;
    const room = this.structure.size - offset;
    const node = this.cdawg.node(offset);
    ensure(u64(room) >= Node.bytes(0));
    const degree = node.degree;
    ensure(u64(room) >= Node.bytes(degree) && node.leaves > 0);
    node.setPhase(0);
    if (offset === ROOT) ensure(degree === 0 && node.depth === 0 && node.leaves === this.length + 1);
    else {
      ensure(degree > (node.isWide ? MAX_NARROW_DEGREE : 0));
      if (this.fresh) sortEdges(node);
      this.linkEdges(node);
      this.continueHeavyPath(offset, node);
    }
    this.starts[offset >> 7] |= 1 << ((offset >> 2) & 31);
    this.cdawg.sink = offset;
    this.next = offset + u32(Node.bytes(degree));
  }

  private linkEdges(node: Node): void {
    const cdawg = this.cdawg;
    const degree = node.degree;
    const edges = node.edges;
    let end: u32 = 0;
    for (let i: u32 = 0; i < degree; i++) {
      const edge = edges[i];
      ensure(this.isLinked(edge.parent));
      const parent = cdawg.node(edge.parent);
      ensure(parent.depth + end < node.depth && edge.leavesBefore + node.leaves <= parent.leaves);
      end += widthOf(cdawg, edge.parent);
      ensure(end <= MAX_SUFFIXES);
      edge.set(end, edge.leavesBefore, edge.parent === ROOT ? edge.lastByte : parent.lastEdge.lastByte);
    }
    if (node.isWide) node.buckets.fill<InEdge>(edges, degree);
    else if (degree === 1) {
      const parent = cdawg.node(edges[0].parent);
      node.shortcut = parent.degree === 1 ? parent.shortcut : edges[0].parent;
    }
  }

  @inline private isLinked(offset: u32): bool {
    return offset < this.next && offset % 4 === 0 && (this.starts[offset >> 7] & (1 << ((offset >> 2) & 31))) !== 0;
  }

  private continueHeavyPath(offset: u32, node: Node): void {
    const heavy = heavyEdge(this.cdawg, node);
    if (heavy < 0) return;
    node.setPhase(this.cdawg.node(node.edges[heavy].parent).phase + 1);
    if (node.isStation) this.stations.push().node = offset;
  }
}

export function cdawgLinkOpen(structure: Bytes, length: u32, fresh: bool): Linker {
  ensure(structure.size > ROOT && length < MAX_SUFFIXES);
  return new Linker(structure, length, fresh);
}

/** One step a byte of the structure. */
export function cdawgLink(linker: Linker, to: u32): void {
  while (linker.next < to) linker.linkNext();
}

export function cdawgLinkFinish(linker: Linker): void {
  const cdawg = linker.cdawg;
  const suffixes = linker.length + 1;
  ensure(cdawg.node(cdawg.sink).depth === suffixes && widthOf(cdawg, cdawg.sink) === suffixes);
  cdawg.nodesEnd = linker.structure.size;
  tabulateHeavyPaths(linker.structure, linker.stations);
}
