// Grows the walk's copies to their full lengths. A repeat is parsed alike only away from its ends, so the walk finds it
// as one long copy between ever shorter ones. Taken longest first, each copy grows both ways over those that are still
// waiting, and at most two comparisons in the grammar are spent on each copy that is left.

import { Comparer } from '../../backends/grammar/lce';
import { List } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Copy } from './find-copies';
import { Stream } from './stream';

/** A shorter copy is left to the match finder. */
const MIN_LENGTH: u32 = 32;

/** The copies that one slice takes. */
const SLICE: u32 = 1 << 12;

/** The copies form a list in both directions. Its ends point to an index past them all. */
@unmanaged
class Link {
  previous: u32;
  next: u32;
  isGrown: u32;
}

/** The indexes of the copies, by falling powers of two of their lengths. */
function longestFirst(copies: List<Copy>): Span<u32> {
  const ends = Span.zeroed<u32>(34);
  const order = Span.allocate<u32>(copies.count);
  for (let i: u32 = 0; i < copies.count; i++) ends[clz(copies[i].end - copies[i].start) + 1]++;
  for (let zeros: u32 = 1; zeros < 34; zeros++) ends[zeros] += ends[zeros - 1];
  for (let i: u32 = 0; i < copies.count; i++) {
    const zeros = clz(copies[i].end - copies[i].start);
    order[ends[zeros]] = i;
    ends[zeros]++;
  }
  return order;
}

@unmanaged
export class Extender {
  private readonly order: Span<u32>;
  /** How many of `order` have had their turn. */
  private taken: u32 = 0;
  private readonly links: Records<Link>;
  private readonly comparer: Comparer;

  constructor(
    private readonly stream: Stream,
    private readonly copies: List<Copy>,
  ) {
    const count = copies.count;
    this.order = longestFirst(copies);
    this.comparer = new Comparer(stream.grammar, stream.root, stream.root);
    this.links = Records.allocate<Link>(count + 1);
    for (let i: u32 = 0; i < count; i++) {
      this.links[i].previous = i > 0 ? i - 1 : count;
      this.links[i].next = i + 1;
      this.links[i].isGrown = 0;
    }
  }

  /** Runs a slice, and returns whether it was the last. The list then has only the copies that are left. */
  advance(): bool {
    const copies = this.copies;
    const end = min(this.taken + SLICE, copies.count);
    while (this.taken < end) this.grow(this.order[this.taken++]);
    if (end < copies.count) return false;
    let kept: u32 = 0;
    for (let i: u32 = 0; i < copies.count; i++) {
      if (copies[i].start === copies[i].end) continue;
      memory.copy(copies.items.address(kept++), copies.items.address(i), offsetof<Copy>());
    }
    copies.count = kept;
    return true;
  }

  private grow(index: u32): void {
    const copy = this.copies[index];
    if (copy.start === copy.end) return;
    if (copy.end - copy.start < MIN_LENGTH) {
      this.remove(index);
      return;
    }
    this.growForward(copy, this.links[index]);
    this.growBackward(copy, this.links[index]);
    this.links[index].isGrown = 1;
  }

  private growForward(copy: Copy, link: Link): void {
    const stream = this.stream;
    const copies = this.copies;
    const source = copy.end - copy.distance;
    const limit = min(stream.endOfReach(copy.distance) - copy.end, stream.sideEnd(source - 1) - source);
    if (limit === 0 || (this.isGrown(link.next) && copies[link.next].start === copy.end)) return;
    copy.end += this.comparer.commonPrefix(stream.inText(copy.end), stream.inText(source), limit);
    while (link.next < copies.count && copies[link.next].start < copy.end) {
      const next = copies[link.next];
      if (next.end <= copy.end) this.remove(link.next);
      else if (this.isGrown(link.next)) copy.end = next.start;
      else next.start = copy.end;
    }
  }

  private growBackward(copy: Copy, link: Link): void {
    const stream = this.stream;
    const copies = this.copies;
    const source = copy.start - copy.distance;
    const limit = min(copy.start - stream.baseSize, source - stream.sideStart(source));
    if (limit === 0 || (this.isGrown(link.previous) && copies[link.previous].end === copy.start)) return;
    copy.start -= this.comparer.commonSuffix(stream.inText(copy.start), stream.inText(source), limit);
    while (link.previous < copies.count && copies[link.previous].end > copy.start) {
      const previous = copies[link.previous];
      if (previous.start >= copy.start) this.remove(link.previous);
      else if (this.isGrown(link.previous)) copy.start = previous.end;
      else previous.end = copy.start;
    }
  }

  private isGrown(index: u32): bool {
    return index < this.copies.count && this.links[index].isGrown !== 0;
  }

  private remove(index: u32): void {
    countSteps(1);
    const link = this.links[index];
    this.links[link.previous].next = link.next;
    this.links[link.next].previous = link.previous;
    this.copies[index].end = this.copies[index].start;
  }
}
