// Writes the blocks of a text that lies in memory, and a whole frame of such a text.

import { Bytes } from '../../base/memory/list';
import { commonPrefix } from '../../base/text/compare';
import { BlockEncoder } from './block-encoder';
import { BLOCK_BYTES, BLOCK_HEADER_BYTES, Storage } from './format';
import { Holdings } from './holdings';
import { LazyFinder } from './lazy-finder';
import { MatchFinder } from './match-finder';
import { appendFrameHeader, appendNumber, appendRawBlock, blockHeader } from './output';
import { Segmenter } from './segments';
import { MAX_DISTANCE } from './window';

/** Each block is `cut`, and then appended: as a run if it is one, and otherwise with what `finder` found in it. */
@unmanaged
export class PlainBlocks {
  /** The block that was last cut. */
  start: u32;
  end: u32;
  private readonly encoder: BlockEncoder;
  private readonly segmenter: Segmenter;
  /** Where nearly all is copied, a new code cannot save what another block costs. */
  private isMostlyCopied: bool = false;

  /** The content starts at the position `start` of the finder's text, and has at most `size` bytes. */
  constructor(
    held: Holdings,
    private readonly output: Bytes,
    private readonly finder: MatchFinder,
    start: u32,
    size: u32,
  ) {
    this.start = this.end = start;
    this.encoder = new BlockEncoder(held, output, size);
    this.segmenter = new Segmenter(held);
    held.keep(this);
  }

  /** Chooses the next block, of at most `most` bytes. One that ends with the finder's text is the frame's last. */
  cut(most: u32): void {
    most = min(most, BLOCK_BYTES);
    this.start = this.end;
    this.end += this.isMostlyCopied ? most : this.segmenter.firstSegment(this.finder.text + this.start, most);
    this.finder.calibrate(this.start, this.end);
  }

  /** Fails unless the block repeats one byte. */
  appendRun(): bool {
    const content = this.finder.text + this.start;
    const size = this.end - this.start;
    if (size <= 1 || commonPrefix(content, content + 1, size - 1) < size - 1) return false;
    appendNumber(this.output, blockHeader(Storage.Run, size, this.end === this.finder.size), BLOCK_HEADER_BYTES);
    this.output.append(content, 1);
    this.isMostlyCopied = BLOCK_HEADER_BYTES + 1 < size / 16;
    return true;
  }

  /** Returns the block's size, for `close`. */
  appendMatches(): u32 {
    const finder = this.finder;
    const encoder = this.encoder;
    let position = this.start;
    for (let i: u32 = 0; i < finder.matches.count; i++) {
      const match = finder.matches[i];
      encoder.addLiterals(finder.text + position, match.start - position);
      encoder.addCopy(match.distance, match.length);
      position = match.start + match.length;
    }
    encoder.addLiterals(finder.text + position, this.end - position);
    return encoder.append(this.end === finder.size);
  }

  /** As `appendMatches`, but the block is never larger than its bytes would be in a Huffman code alone. */
  appendCarefully(): u32 {
    const encoder = this.encoder;
    const content = this.finder.text + this.start;
    const size = this.end - this.start;
    const withMatches = this.appendMatches();
    if (this.finder.matches.count === 0 || withMatches <= size / 8) return withMatches;
    if (withMatches <= encoder.literalsEncoder.leastSize(content, size)) return withMatches;
    encoder.undo(withMatches);
    encoder.addLiterals(content, size);
    const withoutMatches = encoder.append(this.end === this.finder.size);
    if (withoutMatches <= withMatches) return withoutMatches;
    encoder.undo(withoutMatches);
    return this.appendMatches();
  }

  /** Keeps the block of `written` bytes if it has shrunk, and otherwise stores its content. */
  close(written: u32): void {
    const size = this.end - this.start;
    this.isMostlyCopied = BLOCK_HEADER_BYTES + written < size / 16;
    if (written < size) {
      this.encoder.keep();
    } else {
      this.encoder.undo(written);
      appendRawBlock(this.output, this.finder.text + this.start, size, this.end === this.finder.size);
    }
  }
}

/** Appends the frame of a text, a block at a time. It has all of the text as its window, and no checksum. */
@unmanaged
export class FrameEncoder {
  isDone: bool = false;
  private isSearching: bool = false;
  private readonly held: Holdings;
  private readonly finder: LazyFinder;
  private readonly blocks: PlainBlocks;

  /** `effort` is how many earlier positions are tried for each match, and is at least 1. */
  constructor(output: Bytes, content: usize, size: u32, effort: u32) {
    appendFrameHeader(output, size, MAX_DISTANCE, false);
    const held = new Holdings();
    const finder = new LazyFinder(held, min(size, MAX_DISTANCE), effort);
    finder.text = content;
    finder.size = size;
    this.held = held;
    this.finder = finder;
    this.blocks = new PlainBlocks(held, output, finder, 0, size);
    held.keep(this);
  }

  /** Runs a slice, which appends at most one block. */
  appendBlock(): void {
    const blocks = this.blocks;
    if (!this.isSearching) {
      blocks.cut(this.finder.size - blocks.end);
      this.isSearching = !blocks.appendRun();
      this.finder.begin(blocks.start);
    }
    if (this.isSearching && this.finder.find(blocks.end)) {
      blocks.close(blocks.appendCarefully());
      this.isSearching = false;
    }
    this.isDone = !this.isSearching && blocks.end === this.finder.size;
  }

  release(): void {
    this.finder.release();
    this.held.release();
  }
}
