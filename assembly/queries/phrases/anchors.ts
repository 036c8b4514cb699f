// The suffixes that start at anchors, in sorted order, which find a match that is longer than its head.
//
// Such a match has an anchor where the head's is. So a walk goes from that anchor's rank to ever less similar suffixes,
// and the first that has an allowed copy of the head before it gives the longest match. Sorting the chunks' names sorts
// these suffixes.

import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { WINDOW as SORT_WINDOW } from '../../structures/suffix/lms';
import { NOWHERE, Sources } from '../../structures/suffix/neighbours';
import { SortLevel } from '../../structures/suffix/sais';
import { Chunks, WINDOW } from './chunks';

@unmanaged
export class Anchors {
  readonly level: SortLevel;
  /** By rank: at first the number of a chunk, and after `compare` its start. */
  private readonly starts: Span<u32>;
  /** By chunk. Until the sort has ended, these are the names. */
  private readonly ranks: Span<u32>;
  /** By rank: the bytes in common with the suffix one rank lower. It is 0 at both ends. */
  private readonly common: Span<u32>;
  /** The steps that walks may still take. */
  credit: i64;

  /** The entries have their names. */
  constructor(
    private readonly sources: Sources,
    private readonly chunks: Chunks,
  ) {
    const count = chunks.list.count;
    const starts = Span.allocate<u32>(count);
    const names = Span.allocate<u32>(count + SORT_WINDOW);
    for (let i: u32 = 0; i < count; i++) names[i] = chunks.entries[chunks.list[i].entry].name;
    this.level = new SortLevel(names.address(), true, count, chunks.entries.count, starts);
    this.starts = starts;
    this.ranks = names;
    this.common = Span.zeroed<u32>(count + 1);
    this.credit = 2 * i64(sources.length);
  }

  /** After the sort. As in Kasai's algorithm, each comparison goes on from the one before. */
  compare(): void {
    const list = this.chunks.list;
    const text = this.sources.text;
    for (let rank: u32 = 0; rank < list.count; rank++) {
      this.ranks[this.starts[rank]] = rank;
      this.starts[rank] = list[this.starts[rank]].start;
    }
    for (let i: u32 = 0, end: u32 = 0; i < list.count; i++) {
      const rank = this.ranks[i];
      if (rank === 0) continue;
      const start = list[i].start;
      const other = this.starts[rank - 1];
      // A match that covers this anchor's window has an anchor opposite it.
      let common = end >= start + WINDOW ? end - start : 0;
      const limit = this.sources.length - max(start, other) - common;
      common += commonPrefix(text.address(start + common), text.address(other + common), limit);
      this.common[rank] = common;
      end = start + common;
    }
  }

  /** The source of the longest match at `position`, if that is longer than `known`. The chunk `next` follows its own. */
  sourceOf(position: u32, next: u32, known: u32): u32 {
    const sources = this.sources;
    const text = sources.text;
    const lead = this.chunks.list[next].start - position;
    let low = this.ranks[next];
    let high = low + 1;
    let lowCommon = this.common[low];
    let highCommon = this.common[high];
    while (lead + max(lowCommon, highCommon) > known && this.credit >= 0) {
      countSteps(1);
      this.credit--;
      let start: u32;
      if (lowCommon >= highCommon) {
        start = this.starts[--low];
        lowCommon = min(lowCommon, this.common[low]);
      } else {
        start = this.starts[high++];
        highCommon = min(highCommon, this.common[high]);
      }
      if (start < lead || !sources.allows(start - lead, position)) continue;
      const equal = commonPrefix(text.address(start - lead), text.address(position), lead);
      if (equal === lead) return start - lead;
      this.credit -= 4 + equal / 16;
    }
    return NOWHERE;
  }
}
