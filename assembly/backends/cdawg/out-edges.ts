// The CDAWG's edges from parent to child, which searching needs and the index does not hold: O(e) words, derived from
// the in-edges. An edge has only the first byte of its label. Those are read from the text, in O(e lg n) steps at most.
//
// A search ends by reading the leftmost occurrence of a string, which for a common one is early in the text. Extracting
// it would take longer than all the rest, so the table opens with a prefix of the text, unless the index keeps all of it.
// The records follow, the root's first. They are named by their byte offset in the table.

import { alignUp } from '../../base/bits';
import { ensure } from '../../base/host';
import { allocate } from '../../base/memory/arena';
import { Bytes, List } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { Output } from '../../base/text/output';
import { CdawgExtractor } from './extract';
import { Cdawg, Node, ROOT } from './layout';

/** One edge for each byte value, and one for the terminator. */
const MAX_DEGREE: u32 = 257;

/** No two nodes of the index start within the same stretch of this many bytes. */
const NODE_SPACING: u32 = 16;

/** No node has this offset. */
const PLACED: u32 = 1;

/** How many bytes of the text open the table: no more than a quarter of the index. */
export function prefixLength(index: IndexHeader): u32 {
  return index.keepsText ? 0 : min(index.length, index.structureBytes / 4);
}

export function rootOffset(index: IndexHeader): u32 {
  return u32(alignUp(prefixLength(index), 4));
}

/** The parent at offset i, followed by the edge's label, is the child at offset i + `shift`. */
@unmanaged
export class OutEdge {
  child: u32;
  shift: u32;
}

/** Followed by the first byte of each edge's label, and then the edges. The terminator's edge is last, with byte 0. */
@unmanaged
export class OutNode {
  /** Length of the longest string. */
  depth: u32;
  /** The occurrences of each of its strings. */
  leaves: u32;
  /** Of the leftmost occurrence of the longest string. */
  position: u32;
  /** At least 2, but 0 in the sink. */
  degree: u16;
  /** Edges still to be written, while the table is made. */
  unwritten: u16;

  @inline static at(table: usize, offset: u32): OutNode {
    return changetype<OutNode>(table + offset);
  }

  @inline static bytes(degree: u32): u32 {
    return u32(offsetof<OutNode>()) + u32(alignUp(degree, 4)) + degree * u32(offsetof<OutEdge>());
  }

  @inline get firstBytes(): Span<u8> {
    return Span.at<u8>(changetype<usize>(this) + offsetof<OutNode>());
  }

  @inline get edges(): Records<OutEdge> {
    return Records.at<OutEdge>(this.firstBytes.address(u32(alignUp(this.degree, 4))));
  }
}

@unmanaged
class NodeName {
  offset: u32;
}

@unmanaged
class OutEdgeBuilder {
  private readonly cdawg: Cdawg;
  /** Parents first. */
  private readonly nodes: List<NodeName> = new List<NodeName>(64);
  /** By node: its number of out-edges. */
  private readonly degrees: Span<u32>;
  /** By node: the offset of its record. Each overwrites the degree, once the record holds that. */
  private readonly places: Span<u32>;
  /** By node: its heir, the child that has over half of its leaves, or 0. Then PLACED. */
  private readonly heirs: Span<u32>;
  private readonly extractor: CdawgExtractor;
  private readonly output: Output = new Output();
  private readonly byte: usize = allocate(1);

  constructor(private readonly index: IndexHeader) {
    const cdawg = changetype<Cdawg>(index.structure);
    this.cdawg = cdawg;
    const degrees = Span.zeroed<u32>(cdawg.nodesEnd / NODE_SPACING + 1);
    this.degrees = degrees;
    this.places = degrees;
    this.heirs = Span.zeroed<u32>(cdawg.nodesEnd / NODE_SPACING + 1);
    this.extractor = new CdawgExtractor(cdawg);
  }

  build(): Bytes {
    const index = this.index;
    const table = new Bytes(rootOffset(index) + this.countEdges());
    table.extend(rootOffset(index));
    this.output.aim(table.address, 0);
    if (!index.keepsText) this.extractor.extract(this.output, 0, prefixLength(index));
    this.placeNodes(table);
    while (this.nodes.count > 0) this.turnEdges(table.address, this.nodes.pop().offset);
    return table;
  }

  /** Returns the size of the records. */
  private countEdges(): u64 {
    const cdawg = this.cdawg;
    const degrees = this.degrees;
    let size: u64 = 0;
    for (let offset = ROOT; offset < cdawg.nodesEnd;) {
      const node = cdawg.node(offset);
      const degree = node.degree;
      countSteps(1 + degree);
      this.nodes.push().offset = offset;
      for (let i: u32 = 0; i < degree; i++) {
        const parent = node.edges[i].parent;
        degrees[parent / NODE_SPACING] += 1;
        if (node.leaves > cdawg.node(parent).leaves / 2) this.heirs[parent / NODE_SPACING] = offset;
      }
      offset += u32(Node.bytes(degree, node.hasShortcut));
    }
    for (let i: u32 = 0; i < this.nodes.count; i++) size += OutNode.bytes(degrees[this.nodes[i].offset / NODE_SPACING]);
    return size;
  }

  /** Most descents go on to the heir, so it comes next if it can, and is then in the cache. */
  private placeNodes(table: Bytes): void {
    const heirs = this.heirs;
    for (let i: u32 = 0; i < this.nodes.count; i++) {
      for (let offset = this.nodes[i].offset; offset !== 0 && heirs[offset / NODE_SPACING] !== PLACED;) {
        this.placeNode(table, offset);
        const heir = heirs[offset / NODE_SPACING];
        heirs[offset / NODE_SPACING] = PLACED;
        offset = heir;
      }
    }
  }

  private placeNode(table: Bytes, offset: u32): void {
    const degree = this.degrees[offset / NODE_SPACING];
    ensure(offset === this.cdawg.sink || (degree >= 2 && degree <= MAX_DEGREE));
    const place = table.extend(OutNode.bytes(degree));
    const record = OutNode.at(table.address, place);
    record.depth = this.cdawg.node(offset).depth;
    record.leaves = this.cdawg.node(offset).leaves;
    record.position = offset === this.cdawg.sink ? 0 : u32.MAX_VALUE;
    record.degree = u16(degree);
    record.unwritten = u16(degree);
    this.places[offset / NODE_SPACING] = place;
  }

  /** Gives a node's in-edges to its parents. A terminator's edge comes first: it is its parent's last to the sink. */
  private turnEdges(table: usize, offset: u32): void {
    const node = this.cdawg.node(offset);
    const child = this.places[offset / NODE_SPACING];
    const position = OutNode.at(table, child).position;
    countSteps(node.degree);
    for (let i = node.degree; i-- > 0;) {
      const parent = OutNode.at(table, this.places[node.edges[i].parent / NODE_SPACING]);
      const shift = node.edgeStart(i);
      const place = --parent.unwritten;
      parent.position = min(parent.position, position + shift);
      parent.firstBytes[place] = this.byteAt(table, position + shift + parent.depth);
      parent.edges[place].child = child;
      parent.edges[place].shift = shift;
    }
  }

  @inline private byteAt(table: usize, position: u32): u8 {
    if (position >= this.index.length) return 0;
    if (this.index.keepsText) return this.index.text[position];
    if (position < prefixLength(this.index)) return load<u8>(table + position);
    this.output.aim(this.byte, position);
    this.extractor.extract(this.output, position, position + 1);
    return load<u8>(this.byte);
  }
}

/** The text is not empty. */
export function deriveOutEdges(index: IndexHeader): Bytes {
  return new OutEdgeBuilder(index).build();
}
