// Takes a scan through the spans of a paged segment, in O(1) steps for each leaf whose note fits. A page of leaves is
// decoded once, when a span first needs it. It is then traced, unless a sieve lets the scan pass over most of the text.

import { MAX_LEAF } from '../../backends/grammar/layout';
import { GROUP_LEAVES, MAX_SPAN_BYTES, PAGE_SPANS } from '../../backends/grammar/paged/format';
import { QuickSource } from '../../backends/grammar/paged/quick-source';
import { COPIES, SpanTable, tabulate, tabulateLeaves } from '../../backends/grammar/paged/read';
import { ensure } from '../../base/host';
import { allocate } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { AHEAD, prefetch } from '../../base/memory/prefetch';
import { isSet, Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { decodeFrames } from '../../coding/zstd/decode-frames';
import { Notebook } from './notebook';
import { Scan } from './scan';
import { Sieve } from './sieve';

/** What a walk returns if it lacks no leaf. */
export const NO_LEAF: i32 = -1;

/** A byte that is run alone costs this many that are traced. */
const UNTRACED_COST: u32 = 4;

/** The last index in [low, high) whose number is at most `value`. The first one is. */
function floorIn(ascending: Span<u32>, low: u32, high: u32, value: u32): u32 {
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

@unmanaged
export class PageWalk {
  /** Where the span that lacked a leaf ends. */
  spanEnd: u32 = 0;
  /** A page as it is stored. */
  readonly stored: Bytes = new Bytes(1 << 16);
  private readonly notebook: Notebook;
  /** By leaf: the address of its bytes, or 0 while its page is lacking, and its length less 1. */
  private readonly addresses: Span<u32>;
  private readonly lengths: Span<u8>;
  private spans: SpanTable = unset<SpanTable>();
  /** The leaf after the last span of new leaves, where the next one is likely to start. */
  private further: u32 = 0;
  private sieve: Sieve = unset<Sieve>();
  /** How many more bytes may be run alone before tracing would have been quicker. The sieve is then given up. */
  private untracedGain: i64 = 1 << 17;

  constructor(
    private readonly scan: Scan,
    private readonly leafCount: u32,
    /** Of the leaves that it has not been given yet. The directory bounds them by the size of its file. */
    private leafBytes: u32,
  ) {
    ensure(leafCount <= leafBytes);
    this.notebook = new Notebook(scan, leafCount);
    this.addresses = Span.zeroed<u32>(leafCount + 1);
    this.lengths = Span.allocate<u8>(leafCount);
    if (isSet(scan.needles)) this.sieve = new Sieve(scan, this.addresses, leafCount);
  }

  addLeaves(first: u32, count: u32): void {
    const page = decodeFrames(this.stored, count * (1 + MAX_LEAF));
    const starts = tabulateLeaves(page, count);
    ensure(page.size - count <= this.leafBytes);
    this.leafBytes -= page.size - count;
    const bytes = allocate(page.size);
    memory.copy(bytes, page.address, page.size);
    memory.copy(this.lengths.address(first), bytes, count);
    for (let i: u32 = 0; i < count; i++) this.addresses[first + i] = u32(bytes) + starts[i];
    if (this.untracedGain < 0) this.sieve = unset<Sieve>();
    if (isSet(this.sieve)) {
      this.sieve.addLeaves(first, count, u32(bytes) + page.size);
      this.notebook.clear(first, count);
    } else this.notebook.traceLeaves(first, count, bytes, starts);
    this.untracedGain += page.size / UNTRACED_COST;
    this.scan.dfa.work += page.size;
    starts.release();
    page.release();
  }

  setSpans(length: u32, lineEnds: u32): void {
    const page = decodeFrames(this.stored, PAGE_SPANS * MAX_SPAN_BYTES);
    const spans = tabulate(new QuickSource(page.address, page.address + page.size), length, lineEnds, this.leafCount);
    page.release();
    if (isSet(this.spans)) {
      this.spans.positions.release();
      this.spans.lineEnds.release();
      this.spans.leaves.release();
      this.spans.skips.release();
    }
    this.spans = spans;
  }

  walk(start: u32, end: u32): i32 {
    let position = start;
    const spans = this.spans;
    const addresses = this.addresses;
    for (let i = floorIn(spans.positions, 0, spans.count, position); position < end && !this.scan.isDue;) {
      if (position === spans.positions[i]) {
        const before = this.scan.position;
        const mayLeap =
          isSet(this.sieve) && position > start && spans.positions[i - 1] >= start && this.endsLine(i - 1);
        const reached = mayLeap ? this.sieve.leap(spans, i - 1, end) : 0;
        i = reached > 0 ? reached : this.walkWhole(i, end);
        const length = u32(this.scan.position - before);
        position += length;
        if (reached > 0 && position === spans.positions[i + 1]) i++;
        if (length > 0) continue;
      }
      const spanEnd = spans.positions[i + 1];
      const skip = spans.skips[i];
      let leaf = spans.leaves[i];
      if (addresses[leaf] === 0) {
        this.spanEnd = spanEnd;
        return leaf;
      }
      const groupEnd = min(this.leafCount, (leaf | (GROUP_LEAVES - 1)) + 1);
      let offset = position - spans.positions[i];
      if (skip === COPIES) offset %= u32(this.lengths[leaf]) + 1;
      else if (offset + skip > 0) {
        ensure(offset + skip < GROUP_LEAVES * MAX_LEAF);
        const address = addresses[leaf] + offset + skip;
        const goesOn = this.further < groupEnd && addresses[this.further] === address;
        leaf = goesOn ? this.further : floorIn(addresses, leaf, groupEnd, address);
        offset = address - addresses[leaf];
      }
      position += this.walkLeaves(leaf, groupEnd, offset, min(end, spanEnd) - position, skip);
      if (position === spanEnd) i++;
    }
    return NO_LEAF;
  }

  @inline private endsLine(span: u32): bool {
    return this.spans.lineEnds[span + 1] > this.spans.lineEnds[span];
  }

  /**
   * Takes whole spans from number `i` on, while they lie before `end`, and all their leaves have notes that fit and end no
   * selected line. That is most spans, and it keeps the scan in registers. With a sieve, it stops after a line end.
   * Returns the span that it stops at.
   */
  private walkWhole(i: u32, end: u32): u32 {
    const scan = this.scan;
    const spans = this.spans;
    const addresses = this.addresses;
    const notebook = this.notebook;
    const first = i;
    let state = scan.dfa.state;
    let hits = scan.hits;
    let lineEnds: u32 = 0;
    let lineStart: u32 = 0;
    for (; i < spans.count && spans.positions[i + 1] <= end; i++) {
      if (isSet(this.sieve)) {
        if (i > first && this.endsLine(i - 1)) break;
      } else if (i % AHEAD === 0) this.prefetch(i);
      const skip = spans.skips[i];
      const named = spans.leaves[i];
      let leaf = select(this.further, named, skip);
      if (addresses[named] === 0 || skip === COPIES || addresses[leaf] !== addresses[named] + skip) break;
      const groupEnd = min(this.leafCount, (named | (GROUP_LEAVES - 1)) + 1);
      const spanEnd = spans.positions[i + 1];
      let position = spans.positions[i];
      let next = state;
      let nextHits = hits;
      let nextEnds = lineEnds;
      let nextStart = lineStart;
      for (; position < spanEnd && leaf < groupEnd; leaf++) {
        countSteps(1);
        const note = notebook.find(leaf, next);
        if (!isSet(note)) break;
        const ends = note.lineEnds;
        if (ends !== 0 && (note.selected | scan.selector.selects(nextHits | note.firstHits)) !== 0) break;
        position += u32(this.lengths[leaf]) + 1;
        nextEnds += ends;
        nextStart = select(position - note.lastBytes, nextStart, ends);
        nextHits = select(0, nextHits, ends) | note.lastHits;
        next = note.exit;
      }
      if (position !== spanEnd) break;
      this.further = select(leaf, this.further, skip !== 0 || leaf > this.further);
      state = next;
      hits = nextHits;
      lineEnds = nextEnds;
      lineStart = nextStart;
    }
    scan.skip(spans.positions[i] - spans.positions[first], lineEnds, spans.positions[i] - lineStart, hits, state);
    return i;
  }

  private prefetch(first: u32): void {
    const leaves = this.spans.leaves;
    for (let i = first, end = min(first + AHEAD, this.spans.count); i < end; i++) {
      this.notebook.prefetch(leaves[i]);
      prefetch(this.addresses.address(leaves[i]));
      prefetch(this.lengths.address(leaves[i]));
    }
  }

  /** Takes up to `size` bytes of a span, from an offset in one of its leaves. Returns how many it took. */
  @inline private walkLeaves(leaf: u32, groupEnd: u32, offset: u32, size: u32, skip: u32): u32 {
    const scan = this.scan;
    const isCopies = skip === COPIES;
    let left = size;
    do {
      ensure(leaf < groupEnd);
      const length = u32(this.lengths[leaf]) + 1;
      let taken: u32 = 0;
      if (offset === 0 && length <= left) {
        let note = this.notebook.find(leaf, scan.dfa.state);
        if (!isSet(note)) {
          note = this.notebook.runLeaf(leaf, this.addresses[leaf], length, scan.dfa.state);
          this.untracedGain -= length;
        }
        taken = length * scan.take(note, length, isCopies ? left / length : 1);
      }
      if (taken === 0) {
        ensure(offset < length);
        taken = min(left, length - offset);
        scan.runBytes(this.addresses[leaf] + offset, taken);
        offset = 0;
      }
      left -= taken;
      leaf += u32(!isCopies);
    } while (left > 0 && !scan.isDue);
    if (!isCopies && (skip > 0 || leaf > this.further)) this.further = leaf;
    return size - left;
  }
}

/** Frees what the scan has been reading. */
export function pagesOpen(scan: Scan, leafCount: u32, leafBytes: u32): PageWalk {
  scan.freeSource();
  return new PageWalk(scan, leafCount, leafBytes);
}

/** The place to which the next page must be copied, as it is stored. */
export function pagesReserve(walk: PageWalk, size: u32): usize {
  walk.stored.size = 0;
  walk.stored.extend(size);
  return walk.stored.address;
}

/** Takes the stored page for that of `count` leaves from `first` on. */
export function pagesAddLeaves(walk: PageWalk, first: u32, count: u32): void {
  walk.addLeaves(first, count);
}

/** Takes the stored page for the one of spans that the next walks are in. */
export function pagesSetSpans(walk: PageWalk, length: u32, lineEnds: u32): void {
  walk.setSpans(length, lineEnds);
}

/** Goes through a range of that page as far as the slice allows, or up to a leaf that it lacks, which it returns. */
export function pagesWalk(walk: PageWalk, start: u32, end: u32): i32 {
  return walk.walk(start, end);
}
