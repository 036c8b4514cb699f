// Makes a grammar of a text's pages, in expected time linear in the number of the text's leaves. No byte is cut again:
// the leaves are added as they are, and the spans are spliced onto the text so far.

import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { grammarOf, leafSymbol } from '../layout';
import { Splice } from '../parse/splice';
import { Source } from '../saved/streams';
import { leafPrint } from '../store/prints';
import { needRoom } from '../store/symbols';
import { GROUP_LEAVES, PAGE_ITEMS, SpanKind, TextSpan } from './format';

/**
 * Appends the `count` leaves of a checked page, so that a leaf's id is its number. They are not entered in the hash table,
 * which costs more than all the rest, so the grammar must be laid out again before it takes any bytes.
 */
export function grammarAddPage(index: IndexHeader, page: Bytes, count: u32): void {
  const grammar = grammarOf(index);
  const used = grammar.used;
  const size = page.size - count;
  const room = grammar.capacity;
  needRoom(grammar, count <= room.leaves - used.leaves && size <= room.payloadBytes - used.payloadBytes);
  countSteps(count);
  memory.copy(grammar.leafLengths.address(used.leaves), page.address, count);
  memory.copy(grammar.payload + used.payloadBytes, page.address + count, size);
  for (const end = used.leaves + count; used.leaves < end; used.leaves++) {
    const length = grammar.leafLength(used.leaves);
    grammar.leafPrints[used.leaves] = leafPrint(grammar.payload + used.payloadBytes, length);
    used.payloadBytes += length;
    grammar.leafStarts[used.leaves + 1] = used.payloadBytes;
  }
}

/** Adds a checked page of spans to a splice. Returns their number of leaves, where copies count as one. */
export function spliceSpans(index: IndexHeader, splice: Splice, page: Bytes): u32 {
  const grammar = grammarOf(index);
  const source = new Source(page.address, page.size, 0);
  const span = new TextSpan();
  let items: u32 = 0;
  /** The leaf after the last new span, and the end of that span's group. */
  let further: u32 = 0;
  let furtherEnd: u32 = 0;
  while (source.remaining > 0) {
    span.read(source);
    const isFurther = span.kind === SpanKind.Further;
    let leaf = isFurther ? further : span.leaf;
    const end = isFurther ? furtherEnd : min(grammar.used.leaves, (leaf | (GROUP_LEAVES - 1)) + 1);
    for (let left = span.length; left > 0; leaf++) {
      ensure(leaf < end && ++items <= PAGE_ITEMS);
      const length = grammar.leafLength(leaf);
      const copies = span.kind === SpanKind.Copies ? left / length : 1;
      ensure(span.kind === SpanKind.Copies ? copies * length === left : length <= left);
      splice.addLeaf(leafSymbol(leaf), copies);
      left -= copies * length;
    }
    if (span.kind > SpanKind.New) continue;
    further = leaf;
    furtherEnd = end;
  }
  return items;
}
