// Checks a page that has been decompressed, and tabulates it for a reader, in linear time.

import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { Source } from '../saved/streams';
import { PAGE_SPANS, SpanKind, TextSpan } from './format';

/** What `SpanTable.skips` has for copies of a leaf. */
export const COPIES: u32 = u32.MAX_VALUE;

/** By leaf, and one more: where its bytes start in a page of `count` leaves. */
export function tabulateLeaves(page: Bytes, count: u32): Span<u32> {
  ensure(count <= page.size);
  countSteps(count);
  const starts = Span.allocate<u32>(count + 1);
  starts[0] = count;
  for (let i: u32 = 0; i < count; i++) starts[i + 1] = starts[i] + load<u8>(page.address + i) + 1;
  ensure(starts[count] === page.size);
  return starts;
}

@unmanaged
export class SpanTable {
  count: u32 = 0;
  /** By span, and one more: the bytes and the line ends of the page before it. */
  readonly positions: Span<u32> = Span.allocate<u32>(PAGE_SPANS + 1);
  readonly lineEnds: Span<u32> = Span.allocate<u32>(PAGE_SPANS + 1);
  /** By span: it starts `skips` bytes after the start of this leaf, in that leaf's page. */
  readonly leaves: Span<u32> = Span.allocate<u32>(PAGE_SPANS);
  readonly skips: Span<u32> = Span.allocate<u32>(PAGE_SPANS);
}

/** The spans must add up to `length` and `lineEnds`, and start within `leafCount` leaves. */
export function tabulateSpans(page: Bytes, length: u32, lineEnds: u32, leafCount: u32): SpanTable {
  return tabulate(new Source(page.address, page.size, 0), length, lineEnds, leafCount);
}

/** The same from a `Source` or a `QuickSource`. */
export function tabulate<S>(source: S, length: u32, lineEnds: u32, leafCount: u32): SpanTable {
  const table = new SpanTable();
  const span = new TextSpan();
  /** The leaf of the last new span, and how far that and the further ones reach. */
  let newLeaf = leafCount;
  let reach: u32 = 0;
  let count: u32 = 0;
  for (table.positions[0] = table.lineEnds[0] = 0; source.remaining > 0; count++) {
    countSteps(1);
    inline.always(span.read<S>(source));
    ensure(count < PAGE_SPANS && span.length <= length - table.positions[count]);
    if (span.kind === SpanKind.New) {
      newLeaf = span.leaf;
      reach = 0;
    }
    const isNew = span.kind <= SpanKind.New;
    table.leaves[count] = isNew ? newLeaf : span.leaf;
    table.skips[count] = isNew ? reach : span.kind === SpanKind.Old ? 0 : COPIES;
    ensure(table.leaves[count] < leafCount);
    if (isNew) reach += span.length;
    table.positions[count + 1] = table.positions[count] + span.length;
    table.lineEnds[count + 1] = table.lineEnds[count] + span.lineEnds;
  }
  ensure(table.positions[count] === length && table.lineEnds[count] === lineEnds);
  table.count = count;
  return table;
}
