// Writes one frame of content that comes in pieces, in memory that follows the window and not the content.
// The frame does not depend on where the pieces were cut.

import { Bytes } from '../../base/memory/list';
import { BaseFinder } from './base-finder';
import { PlainBlocks } from './encode-frame';
import { BLOCK_BYTES, CHECKSUM_BYTES } from './format';
import { Holdings } from './holdings';
import { MatchFinder } from './match-finder';
import { appendFrameHeader, appendNumber, UNKNOWN_SIZE } from './output';
import { MAX_DISTANCE, slackFor, windowFor } from './window';
import { Checksum } from './xxhash';

/** The most bytes to add between two calls of `write`. */
export const PIECE_BYTES: u32 = 1 << 19;

/** A block waits until the keys of its last positions are whole. */
const BLOCK_AND_KEYS: u32 = BLOCK_BYTES + 16;

@unmanaged
export class FrameWriter {
  /** The frame so far, or what the caller has not yet taken of it. */
  readonly output: Bytes;
  /** The caller appends the base, and then the content. What has left the window goes. */
  readonly text: Bytes;
  private readonly window: u32;
  /** How many more bytes of content may copy from the base. */
  private baseLife: u32;
  private readonly finder: MatchFinder;
  private readonly baseFinder: BaseFinder;
  private readonly blocks: PlainBlocks;
  private readonly checksum: Checksum = new Checksum();
  private hasHeader: bool = false;

  /** `contentSize` may be UNKNOWN_SIZE. */
  constructor(
    baseSize: u32,
    private readonly contentSize: u32,
    private readonly hasChecksum: bool,
  ) {
    const held = new Holdings();
    const window = windowFor(baseSize, contentSize);
    const finder = new MatchFinder(held, min(baseSize, MAX_DISTANCE - window) + window, 0);
    const output = new Bytes(1 << 16);
    this.output = output;
    this.window = window;
    this.baseLife = baseSize > 0 ? window : 0;
    this.finder = finder;
    this.baseFinder = new BaseFinder(finder, baseSize);
    this.blocks = new PlainBlocks(held, output, finder, baseSize, contentSize);
    // As the arena's last block, the text can grow where it lies.
    const room = contentSize === UNKNOWN_SIZE ? 0 : min(contentSize, window + slackFor(window) + 2 * PIECE_BYTES);
    this.text = new Bytes(u64(baseSize) + room);
  }

  /** Writes all the blocks that `text` is long enough for. If no more will come, it ends the frame. */
  write(isEnd: bool): void {
    const text = this.text;
    const blocks = this.blocks;
    this.finder.text = text.address;
    this.finder.size = text.size;
    while (text.size - blocks.end >= BLOCK_AND_KEYS) this.appendBlock(false);
    if (!isEnd) {
      this.slide();
      return;
    }
    do this.appendBlock(true);
    while (blocks.end < text.size);
    if (this.hasChecksum) appendNumber(this.output, this.checksum.finish(text.address + text.size), CHECKSUM_BYTES);
  }

  private appendBlock(isNearEnd: bool): void {
    const blocks = this.blocks;
    const left = this.text.size - blocks.end;
    const seesBase = this.baseLife > 0;
    blocks.cut(seesBase ? min(left, this.baseLife) : left);
    const size = blocks.end - blocks.start;
    if (!this.hasHeader) {
      this.hasHeader = true;
      appendFrameHeader(this.output, isNearEnd ? left : this.contentSize, this.window, this.hasChecksum);
      if (seesBase) this.baseFinder.learn();
    }
    if (this.hasChecksum) this.checksum.add(this.text.address + blocks.start, size);
    if (seesBase) this.baseLife -= size;
    if (blocks.appendRun()) return;
    this.finder.maxDistance = seesBase ? MAX_DISTANCE : this.window;
    if (seesBase) this.baseFinder.find(blocks.start, blocks.end);
    else this.finder.find(blocks.start, blocks.end);
    blocks.close(blocks.appendMatches());
  }

  private slide(): void {
    const text = this.text;
    if (this.baseLife > 0 || this.blocks.end < this.window + slackFor(this.window)) return;
    const count = this.blocks.end - this.window;
    text.size -= count;
    memory.copy(text.address, text.address + count, text.size);
    this.blocks.end -= count;
    this.finder.forget(count);
  }
}

export function openWriter(baseSize: u32, contentSize: u32, hasChecksum: bool): FrameWriter {
  return new FrameWriter(baseSize, contentSize, hasChecksum);
}

/** Returns the part of the frame that this call has written. */
export function writeBlocks(writer: FrameWriter, isEnd: bool): Bytes {
  writer.output.size = 0;
  writer.write(isEnd);
  return writer.output;
}
