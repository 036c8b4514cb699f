// Writes one frame of content that comes in pieces, in memory that follows the window and not the content.
// The frame does not depend on where the pieces were cut.

import { Bytes } from '../../base/memory/list';
import { BaseFinder } from './base-finder';
import { PlainBlocks } from './encode-frame';
import { BLOCK_BYTES, CHECKSUM_BYTES } from './format';
import { GreedyFinder } from './greedy-finder';
import { Holdings } from './holdings';
import { appendFrameHeader, appendNumber, UNKNOWN_SIZE } from './output';
import { MAX_DISTANCE, slackFor, windowFor } from './window';
import { Checksum } from './xxhash';

/** The most bytes of content to add at a time. */
export const PIECE_BYTES: u32 = BLOCK_BYTES;

/** A block waits until the keys of its last positions are whole. */
const BLOCK_AND_KEYS: u32 = BLOCK_BYTES + 16;

/** More than a block takes while it is being coded. */
const BLOCK_ROOM: u32 = 6 * BLOCK_BYTES;

@unmanaged
export class FrameWriter {
  /** The frame so far, or what the caller has not yet taken of it. */
  readonly output: Bytes;
  /** The caller appends the base, and then the content. What has left the window goes. */
  readonly text: Bytes;
  private readonly window: u32;
  /** How many more bytes of content may copy from the base. */
  private baseLife: u32;
  private readonly finder: GreedyFinder;
  private readonly baseFinder: BaseFinder;
  private readonly blocks: PlainBlocks;
  private readonly checksum: Checksum = new Checksum();
  private hasHeader: bool = false;
  /** Whether the first block has been cut, and waits until the finders know the base. */
  private isLearning: bool = false;

  /** `contentSize` may be UNKNOWN_SIZE. */
  constructor(
    baseSize: u32,
    private readonly contentSize: u32,
    private readonly hasChecksum: bool,
  ) {
    const held = new Holdings();
    const window = windowFor(baseSize, contentSize);
    const finder = new GreedyFinder(held, min(baseSize, MAX_DISTANCE - window) + window);
    // If the output had to grow, it would come to lie after the text.
    const output = new Bytes(contentSize === UNKNOWN_SIZE ? BLOCK_ROOM : 1 << 16);
    this.output = output;
    this.window = window;
    this.baseLife = baseSize > 0 ? window : 0;
    this.finder = finder;
    this.baseFinder = new BaseFinder(finder, baseSize);
    this.blocks = new PlainBlocks(held, output, finder, baseSize, contentSize);
    // As the arena's last block, the text can grow where it lies.
    const room = contentSize === UNKNOWN_SIZE ? 0 : min(contentSize, window + slackFor(window) + 4 * PIECE_BYTES);
    this.text = new Bytes(u64(baseSize) + room);
  }

  /**
   * Runs a slice, which writes at most one block, and returns whether another should follow before `text` grows. If no
   * more content will come, the last slice ends the frame.
   */
  advance(isEnd: bool): bool {
    const text = this.text;
    const blocks = this.blocks;
    this.finder.text = text.address;
    this.finder.size = text.size;
    if (!this.isLearning) {
      if (!isEnd && text.size - blocks.end < BLOCK_AND_KEYS) {
        this.slide();
        return false;
      }
      this.cutBlock();
    }
    if (this.isLearning && this.baseFinder.learn()) return true;
    this.isLearning = false;
    this.appendBlock();
    if (blocks.end < text.size) return true;
    if (this.hasChecksum) appendNumber(this.output, this.checksum.finish(text.address + text.size), CHECKSUM_BYTES);
    return false;
  }

  private cutBlock(): void {
    const left = this.text.size - this.blocks.end;
    this.blocks.cut(this.baseLife > 0 ? min(left, this.baseLife) : left);
    if (this.hasHeader) return;
    this.hasHeader = true;
    // The keys of the base depend on the first block, by which the finder has just been calibrated.
    this.isLearning = this.baseLife > 0;
    appendFrameHeader(this.output, left < BLOCK_AND_KEYS ? left : this.contentSize, this.window, this.hasChecksum);
  }

  private appendBlock(): void {
    const blocks = this.blocks;
    const size = blocks.end - blocks.start;
    const seesBase = this.baseLife > 0;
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

/** As `FrameWriter.advance`. The output then holds only what this slice has written. */
export function advanceWriter(writer: FrameWriter, isEnd: bool): bool {
  writer.output.size = 0;
  return writer.advance(isEnd);
}
