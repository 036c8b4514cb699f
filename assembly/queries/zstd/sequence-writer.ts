// Writes the grammar's copies in order, and between them what the ordinary match finder makes of each gap.

import { Bytes, List } from '../../base/memory/list';
import { BLOCK_BYTES } from '../../coding/zstd/format';
import { GreedyFinder } from '../../coding/zstd/greedy-finder';
import { Holdings } from '../../coding/zstd/holdings';
import { MIN_MATCH } from '../../coding/zstd/match-finder';
import { Segmenter } from '../../coding/zstd/segments';
import { MAX_DISTANCE } from '../../coding/zstd/window';
import { BlockWriter } from './block-writer';
import { Excerpt, Excerpts } from './excerpts';
import { Copy } from './find-copies';
import { RangeReader } from './range-reader';
import { Stream } from './stream';

/** The bytes of gaps that one slice writes. A copy counts for COPY_BYTES, and so does each block that it fills. */
const SLICE: i32 = 1 << 18;
const COPY_BYTES: i32 = 16;

@unmanaged
export class SequenceWriter {
  private readonly blocks: BlockWriter;
  private readonly finder: GreedyFinder;
  private readonly segmenter: Segmenter;
  /** The position in the stream that has been reached, and the numbers of the next copy and of the next excerpt. */
  private position: u32;
  private nextCopy: u32 = 0;
  private nextExcerpt: u32 = 0;
  /** Among the excerpts' bytes: the end of the segment that the finder is calibrated for. */
  private segmentEnd: u32 = 0;
  private endsAtChange: bool = false;

  constructor(
    output: Bytes,
    reader: RangeReader,
    private readonly stream: Stream,
    private readonly copies: List<Copy>,
    private readonly excerpts: Excerpts,
  ) {
    const held = new Holdings();
    const maxDistance = min(stream.baseSize, MAX_DISTANCE - stream.window) + stream.window;
    this.position = stream.baseSize;
    this.blocks = new BlockWriter(held, output, reader, stream.start, stream.end);
    this.segmenter = new Segmenter(held);
    this.finder = new GreedyFinder(held, min(excerpts.size, maxDistance));
    this.finder.text = excerpts.bytes.address();
    this.finder.size = excerpts.size;
    this.finder.maxDistance = maxDistance;
  }

  /** Runs a slice, and returns whether it was the last. */
  advance(): bool {
    const copies = this.copies;
    for (let left = SLICE; this.position < this.stream.size;) {
      if (left <= 0) return false;
      const isAtCopy = this.nextCopy < copies.count && copies[this.nextCopy].start === this.position;
      left -= isAtCopy ? this.addCopy(copies[this.nextCopy++]) : this.addExcerpt(this.excerpts.list[this.nextExcerpt]);
    }
    this.blocks.closeBlock();
    return true;
  }

  /** Returns what it counts for. */
  private addCopy(copy: Copy): i32 {
    this.blocks.addCopy(copy.distance, copy.end - copy.start);
    this.position = copy.end;
    return COPY_BYTES * (1 + (copy.end - copy.start) / BLOCK_BYTES);
  }

  /** Takes a whole context, or a gap up to the end of a segment. Returns what that counts for. */
  private addExcerpt(excerpt: Excerpt): i32 {
    const start = excerpt.isGap ? this.position - excerpt.shift : excerpt.start;
    if (start >= this.segmentEnd) this.openSegment(start);
    const end = excerpt.isGap ? min(excerpt.end, this.segmentEnd) : excerpt.end;
    if (excerpt.isGap) {
      this.write(excerpt, start, end);
      this.position += end - start;
    } else {
      this.finder.learn(start, end, end - start);
    }
    if (end === excerpt.end) this.nextExcerpt++;
    return min<u32>(end - start, SLICE);
  }

  private openSegment(start: u32): void {
    if (this.endsAtChange) this.blocks.changeCode();
    const most = min(this.finder.size - start, BLOCK_BYTES);
    const size = this.segmenter.firstSegment(this.finder.text + start, most);
    this.endsAtChange = size < most;
    this.segmentEnd = start + size;
    this.finder.calibrate(start, this.segmentEnd);
  }

  /** A match's source may run over several excerpts, which lie apart in the stream. Each part is a copy of its own. */
  private write(gap: Excerpt, written: u32, end: u32): void {
    const finder = this.finder;
    finder.find(written, end);
    for (let i: u32 = 0; i < finder.matches.count; i++) {
      const match = finder.matches[i];
      const matchEnd = match.start + match.length;
      for (let start = match.start; start < matchEnd;) {
        const from = start - match.distance;
        const source = from >= gap.start ? gap : this.excerpts.excerptAt(from);
        const length = min(matchEnd - start, source.end - from);
        const sourcePosition = from + source.shift;
        const position = start + gap.shift;
        if (length >= MIN_MATCH && position + length <= this.stream.endOfReach(position - sourcePosition)) {
          inline.always(this.addSequence(written, start, position - sourcePosition, length));
          written = start + length;
        }
        start += length;
      }
    }
    this.blocks.addLiterals(finder.text + written, end - written);
  }

  private addSequence(literalsStart: u32, literalsEnd: u32, distance: u32, length: u32): void {
    this.blocks.addLiterals(this.finder.text + literalsStart, literalsEnd - literalsStart);
    this.blocks.addCopy(distance, length);
  }
}
