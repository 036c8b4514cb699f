// Writes a frame from any index by reading the base and the range, a piece in each slice.

import { FrameWriter, PIECE_BYTES } from '../../coding/zstd/frame-writer';
import { RangeReader } from './range-reader';

@unmanaged
export class FrameFromBytes {
  readonly writer: FrameWriter;
  /** Whether the writer has more to do with the bytes that it has. */
  private isBusy: bool = false;

  /** Both ranges shrink from their starts as they are read. */
  constructor(
    private readonly reader: RangeReader,
    private start: u32,
    private readonly end: u32,
    private baseStart: u32,
    private readonly baseEnd: u32,
    hasChecksum: bool,
  ) {
    this.writer = new FrameWriter(baseEnd - baseStart, end - start, hasChecksum);
  }

  /** Runs a slice, and returns whether it was the last. */
  advance(): bool {
    if (this.baseStart < this.baseEnd) {
      this.baseStart = this.appendPiece(this.baseStart, this.baseEnd);
      return false;
    }
    if (!this.isBusy) this.start = this.appendPiece(this.start, this.end);
    this.isBusy = this.writer.advance(this.start === this.end);
    return !this.isBusy && this.start === this.end;
  }

  /** Returns where the piece ends. */
  private appendPiece(start: u32, end: u32): u32 {
    const text = this.writer.text;
    const count = min(end - start, PIECE_BYTES);
    const offset = text.extend(count);
    this.reader.read(text.address + offset, start, start + count);
    return start + count;
  }
}
