// Reads a frame's header, and decodes a frame whose content's size the caller knows.

import { ensure } from '../../base/host';
import { BlockDecoder } from './block-decoder';
import { HAS_CHECKSUM, MAGIC, RESERVED, SINGLE_SEGMENT } from './format';
import { Holdings } from './holdings';
import { Input } from './input';

function dictionaryBytes(flags: u32): u32 {
  return (1 << (flags & 3)) >> 1;
}

function contentSizeBytes(flags: u32): u32 {
  return flags >> 6 === 0 ? u32((flags & SINGLE_SEGMENT) !== 0) : 1 << (flags >> 6);
}

/** The size of a header, by the byte after its magic. */
export function headerBytes(flags: u32): u32 {
  ensure((flags & RESERVED) === 0);
  return 5 + u32((flags & SINGLE_SEGMENT) === 0) + dictionaryBytes(flags) + contentSizeBytes(flags);
}

@unmanaged
export class FrameHeader {
  /** -1 if the frame does not say. */
  contentSize: f64 = -1;
  window: f64 = 0;
  /** The number of the formatted dictionary that the frame needs, or 0. */
  dictionary: u32 = 0;
  hasChecksum: u32 = 0;

  read(input: Input): void {
    ensure(input.number(4) === MAGIC);
    const flags = input.number(1);
    ensure((flags & RESERVED) === 0);
    this.hasChecksum = flags & HAS_CHECKSUM;
    const windowCode = flags & SINGLE_SEGMENT ? 0 : input.number(1);
    this.dictionary = input.number(dictionaryBytes(flags));
    const sizeBytes = contentSizeBytes(flags);
    if (sizeBytes === 8) this.contentSize = f64(load<u64>(input.take(8)));
    else this.contentSize = sizeBytes === 0 ? -1 : f64(input.number(sizeBytes) + (sizeBytes === 2 ? 256 : 0));
    this.window = flags & SINGLE_SEGMENT ? this.contentSize : f64(u64(8 + (windowCode & 7)) << (7 + (windowCode >> 3)));
  }
}

/**
 * Decodes the frame that begins at `frame` into exactly `size` bytes at `target`, a block at a time. It fails with
 * `ensure` unless the first `available` bytes hold such a frame, without a checksum, as `FrameEncoder` writes it.
 * Up to 32 bytes after the target's end may be overwritten.
 */
@unmanaged
export class FrameDecoder {
  private readonly held: Holdings;
  private readonly input: Input;
  private readonly blocks: BlockDecoder;
  private done: u32 = 0;

  constructor(
    frame: usize,
    private readonly available: u32,
    private readonly target: usize,
    private readonly size: u32,
  ) {
    const held = new Holdings();
    const input = held.keep(new Input());
    const header = held.keep(new FrameHeader());
    input.aim(frame, available);
    header.read(input);
    ensure(header.contentSize === f64(size) && header.dictionary === 0 && !header.hasChecksum);
    this.held = held;
    this.input = input;
    this.blocks = new BlockDecoder(held);
    held.keep(this);
  }

  get isDone(): bool {
    return this.blocks.isDone;
  }

  /** The bytes of the frame that have been read. */
  get used(): u32 {
    return this.available - this.input.left;
  }

  decodeBlock(): void {
    this.done += this.blocks.decode(this.input, this.target, this.target + this.done, this.size - this.done);
    ensure(!this.isDone || this.done === this.size);
  }

  release(): void {
    this.held.release();
  }
}
