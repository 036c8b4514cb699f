// A record for each symbol that a query meets, zeroed at first. Records lie in pages that are made on demand, so a query
// that meets few symbols pays for few, and one that meets all of them reads its records in order.

import { Slab } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { Counts, Grammar, idOf, isRule } from '../layout';

const PAGE_RECORDS: u32 = 256;

/** The records in all the pages that a grammar of these counts can need. */
export function recordsFor(counts: Counts): u32 {
  return 2 * PAGE_RECORDS * (max(counts.leaves, counts.rules) / PAGE_RECORDS + 1);
}

/** T takes at most 16 bytes. Records never move. */
@unmanaged
export class PagedMap<T> {
  /** The addresses of the pages, or 0: those of leaves and of rules in turn. */
  private readonly pages: Span<usize>;
  private readonly slab: Slab = new Slab();

  /** Unless `kept` is 0, all the pages lie there already, with what an earlier map wrote. */
  constructor(
    grammar: Grammar,
    private readonly kept: usize = 0,
  ) {
    this.pages = Span.zeroed<usize>(recordsFor(grammar.used) / PAGE_RECORDS);
  }

  @inline @operator('[]') get(symbol: u32): T {
    const number = 2 * (idOf(symbol) / PAGE_RECORDS) + u32(isRule(symbol));
    let page = this.pages[number];
    if (page === 0) page = this.addPage(number);
    return changetype<T>(page + (idOf(symbol) % PAGE_RECORDS) * offsetof<T>());
  }

  private addPage(number: u32): usize {
    const size = PAGE_RECORDS * offsetof<T>();
    const page = this.kept !== 0 ? this.kept + number * size : this.slab.take(size);
    if (this.kept === 0) memory.fill(page, 0, size);
    this.pages[number] = page;
    return page;
  }
}
