// The only bytes of a stream that are ever expanded, side by side for the match finder: the gaps between the grammar's
// copies, and before some gaps a context that they are likely to resemble.

import { Fault, fail } from '../../base/host';
import { List } from '../../base/memory/list';
import { Span, unset } from '../../base/memory/span';
import { Copy } from './find-copies';
import { RangeReader } from './range-reader';
import { Stream } from './stream';

/** A gap this short, such as one changed letter, has nothing to gain from a context. */
const MIN_GAP_WITH_CONTEXT: u32 = 8;

/** A context reaches this many times the gap's length to each side, up to MAX_MARGIN. */
const MARGIN_FACTOR: u32 = 16;
const MAX_MARGIN: u32 = 4096;

/** `excerptAt` starts from a sample of every 2^this bytes. */
const SAMPLE_BITS: u32 = 6;

/** The bytes that one slice expands. To find an excerpt in the grammar counts for SEEK_BYTES. */
const SLICE: i32 = 1 << 20;
const SEEK_BYTES: i32 = 256;

@unmanaged
export class Excerpt {
  /** Among the excerpts' bytes. */
  start: u32;
  end: u32;
  /** Added to such an offset, this gives the position in the stream. It may wrap around. */
  shift: u32;
  /** Otherwise it is a context. */
  isGap: u32;
}

@unmanaged
export class Excerpts {
  readonly list: List<Excerpt> = new List<Excerpt>(64);
  size: u32 = 0;
  bytes: Span<u8> = unset<Span<u8>>();
  private samples: Span<u32> = unset<Span<u32>>();
  /** How many of the bytes are in place, and the number of the excerpt that goes on from there. */
  private expanded: u32 = 0;
  private expanding: u32 = 0;
  /** The last context, as positions in the stream. */
  private contextStart: u32 = 0;
  private contextEnd: u32 = 0;

  constructor(
    private readonly stream: Stream,
    copies: List<Copy>,
  ) {
    // With no copy before it, the range is taken to begin as the base does.
    let distance = stream.baseSize;
    let position = stream.baseSize;
    for (let i: u32 = 0; i < copies.count; i++) {
      this.addGap(position, copies[i].start, distance);
      position = copies[i].end;
      distance = copies[i].distance;
    }
    this.addGap(position, stream.size, distance);
    this.bytes = Span.allocate<u8>(this.size);
    this.samples = Span.allocate<u32>((this.size >> SAMPLE_BITS) + 1);
  }

  /** Expands a slice, and returns whether it was the last. */
  expand(reader: RangeReader): bool {
    for (let left = SLICE; left > 0 && this.expanded < this.size;) {
      const excerpt = this.list[this.expanding];
      const from = this.expanded;
      const count = min(excerpt.end - from, u32(left));
      const start = this.stream.inText(from + excerpt.shift);
      reader.read(this.bytes.address(from), start, start + count);
      const firstSample: u32 = from === 0 ? 0 : ((from - 1) >> SAMPLE_BITS) + 1;
      for (let i = firstSample; i <= (from + count - 1) >> SAMPLE_BITS; i++) this.samples[i] = this.expanding;
      this.expanded += count;
      if (this.expanded === excerpt.end) this.expanding++;
      left -= count + SEEK_BYTES;
    }
    return this.expanded === this.size;
  }

  /** The excerpt that holds an offset of `bytes`. */
  excerptAt(offset: u32): Excerpt {
    let index = this.samples[offset >> SAMPLE_BITS];
    while (this.list[index].end <= offset) index++;
    return this.list[index];
  }

  /** `distance` is that of the copy before the gap. */
  private addGap(start: u32, end: u32, distance: u32): void {
    if (start === end) return;
    // Otherwise all that came before the gap is among the excerpts already, as its first occurrence.
    const lacksHistory = this.stream.baseSize > 0 || start > this.stream.window;
    if (lacksHistory && end - start >= MIN_GAP_WITH_CONTEXT) this.addContext(start, end - start, start - distance);
    this.add(start, end, true);
  }

  /** A gap is likely an edit of what lies at `anchor`, where the copy before it would have gone on. */
  private addContext(gapStart: u32, gapLength: u32, anchor: u32): void {
    const stream = this.stream;
    const side = anchor === stream.baseSize ? 0 : anchor;
    const margin = min(gapLength, MAX_MARGIN / MARGIN_FACTOR) * MARGIN_FACTOR;
    const ahead = min(stream.sideEnd(side), gapStart) - anchor;
    let start = anchor - min(margin, anchor - stream.sideStart(side));
    const end = anchor + u32(min(u64(margin) + 2 * u64(gapLength), u64(ahead)));
    if (start >= this.contextStart && start < this.contextEnd) start = this.contextEnd;
    else this.contextStart = this.contextEnd = start;
    if (start >= end) return;
    this.contextEnd = end;
    this.add(start, end, false);
  }

  private add(start: u32, end: u32, isGap: bool): void {
    const excerpt = this.list.push();
    excerpt.start = this.size;
    excerpt.shift = start - this.size;
    excerpt.isGap = u32(isGap);
    if (end - start > u32.MAX_VALUE - this.size) fail(Fault.TooLarge, f64(this.size) + f64(end - start));
    this.size += end - start;
    excerpt.end = this.size;
  }
}
