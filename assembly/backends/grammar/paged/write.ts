// Writes a text's pages, one in each call, in time linear in the number of its leaves. The grammar may hold other texts
// too, and its leaves in any order: the pages depend on the text alone.

import { allocate } from '../../../base/memory/arena';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { FrameEncoder } from '../../../coding/zstd/encode-frame';
import { countLineEnds } from '../../../structures/matching/line-ends';
import { Grammar, grammarOf, idOf, isRule, MAX_LEAF } from '../layout';
import { LEAF_BUFFER_BYTES, readLeaf, viewLeaf } from '../leaves';
import { Node, newPath } from '../path';
import { Effort } from '../saved/streams';
import { GROUP_LEAVES, MAX_SPAN_BYTES, PAGE_ITEMS, PAGE_LEAVES, PAGE_SPANS, SpanKind, TextSpan } from './format';

/** Most of the time of an addition goes here. Twice the effort would save under 1% of the bytes. */
const LEAF_EFFORT: u32 = 2;

@unmanaged
class Sighting {
  /** The leaf's number plus 1, or 0 while it has not been seen. */
  number: u32;
  lineEnds: u32;
}

@unmanaged
export class Pager {
  /** The latest page, as it is stored. */
  readonly page: Bytes = new Bytes(1024);
  /** Of the latest page of spans: where it ends in the text, its line ends, and its leaves with copies as one. */
  position: u32 = 0;
  lineEnds: u32 = 0;
  items: u32 = 0;
  /** The distinct leaves so far, and their bytes. */
  leafCount: u32 = 0;
  leafBytes: u32 = 0;
  private readonly plain: Bytes = new Bytes(max(PAGE_LEAVES * (1 + MAX_LEAF), PAGE_SPANS * MAX_SPAN_BYTES));
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);
  private readonly span: TextSpan = new TextSpan();
  /** By id in the grammar. */
  private readonly sightings: Span<u64>;
  /** By number: the leaf's id in the grammar. */
  private readonly ids: Span<u32>;
  /** The symbol that starts at `position`. */
  private node: Node;

  constructor(
    private readonly grammar: Grammar,
    root: u32,
    private readonly length: u32,
  ) {
    this.sightings = Span.zeroed<u64>(grammar.used.leaves);
    this.ids = Span.allocate<u32>(grammar.used.leaves);
    this.node = newPath().aim(grammar, root);
  }

  writeSpans(): void {
    const grammar = this.grammar;
    const span = this.span;
    let node = this.node;
    let spans: u32 = 0;
    /** The number of the leaf that would make the span longer, and the one where a `Further` span would start. */
    let next: u32 = 0;
    let further: u32 = 0;
    this.plain.size = this.lineEnds = this.items = 0;
    while (this.position < this.length && this.items < PAGE_ITEMS) {
      countSteps(1);
      while (isRule(node.symbol)) node = node.first(grammar);
      const copies = node.isInRun ? node.parent.length / node.length : 1;
      const sighting = changetype<Sighting>(this.sightings.address(idOf(node.symbol)));
      const isNew = sighting.number === 0;
      const number = isNew ? this.leafCount : sighting.number - 1;
      const goesOn = copies === 1 && number % GROUP_LEAVES !== 0;
      if (!goesOn || number !== next || isNew === (span.kind === SpanKind.Old)) {
        if (spans === PAGE_SPANS) break;
        if (spans++ > 0) span.write(this.plain);
        if (copies > 1) span.kind = SpanKind.Copies;
        else if (!isNew) span.kind = SpanKind.Old;
        else span.kind = goesOn && number === further ? SpanKind.Further : SpanKind.New;
        span.leaf = number;
        span.length = span.lineEnds = 0;
      }
      if (isNew) this.sight(sighting, idOf(node.symbol));
      next = copies === 1 ? number + 1 : 0;
      if (isNew && copies === 1) further = next;
      span.length += copies * node.length;
      span.lineEnds += copies * sighting.lineEnds;
      this.lineEnds += copies * sighting.lineEnds;
      this.position += copies * node.length;
      this.items++;
      if (this.position < this.length) node = node.next(grammar, this.position);
    }
    this.node = node;
    span.write(this.plain);
    this.page.size = 0;
    this.compress(Effort.High);
  }

  /** The lengths and the bytes are a frame each, since they are not alike. */
  writeLeaves(first: u32, count: u32): u32 {
    const grammar = this.grammar;
    const plain = this.plain;
    countSteps(count);
    this.page.size = 0;
    for (let i: u32 = 0; i < count; i++) store<u8>(plain.address + i, grammar.leafLengths[this.ids[first + i]]);
    plain.size = count;
    this.compress(Effort.Low);
    plain.size = 0;
    for (let i: u32 = 0; i < count; i++)
      plain.size += readLeaf(grammar, this.ids[first + i], plain.address + plain.size);
    this.compress(LEAF_EFFORT);
    return plain.size;
  }

  private sight(sighting: Sighting, id: u32): void {
    const length = this.grammar.leafLength(id);
    this.ids[this.leafCount++] = id;
    this.leafBytes += length;
    sighting.number = this.leafCount;
    sighting.lineEnds = countLineEnds(viewLeaf(this.grammar, id, this.buffer), length);
  }

  private compress(effort: u32): void {
    const encoder = new FrameEncoder(this.page, this.plain.address, this.plain.size, effort);
    while (!encoder.isDone) encoder.appendBlock();
    encoder.release();
  }
}

/** Of a text that is not empty. */
export function pagerOpen(index: IndexHeader): Pager {
  return new Pager(grammarOf(index), index.root, index.length);
}

/** Makes the next page of spans. The text must not have ended. */
export function pagerWriteSpans(pager: Pager): void {
  pager.writeSpans();
}

/** Makes a page of these leaves, once all spans are written, and returns the sum of their lengths. */
export function pagerWriteLeaves(pager: Pager, first: u32, count: u32): u32 {
  return pager.writeLeaves(first, count);
}
