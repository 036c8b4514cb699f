// Decodes anybody's frames, one after another and a block at a time, each after the same base. The caller puts a
// header, a block or a checksum in `buffer`, and says which it is. src/zstd/read-frames.ts does that.

import { allocate } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { BlockDecoder } from './block-decoder';
import { FrameHeader } from './decode-frame';
import { BLOCK_BYTES, BLOCK_HEADER_BYTES } from './format';
import { Holdings } from './holdings';
import { Input } from './input';
import { slackFor } from './window';
import { Checksum } from './xxhash';

@unmanaged
export class FrameReader {
  readonly buffer: usize = allocate(BLOCK_HEADER_BYTES + BLOCK_BYTES);
  readonly input: Input = new Input();
  readonly header: FrameHeader = new FrameHeader();
  /** These three serve one frame. */
  held: Holdings = new Holdings();
  blocks: BlockDecoder = new BlockDecoder(this.held);
  checksum: Checksum = this.held.keep(new Checksum());
  /** The caller appends the base, and the frame's content follows it. As the arena's last block, it grows in place. */
  readonly text: Bytes;
  /** The offset in `text` of the first byte that may be copied. */
  history: u32 = 0;

  constructor(readonly baseSize: u32) {
    this.text = new Bytes(baseSize);
  }
}

export function openReader(baseSize: u32): FrameReader {
  return new FrameReader(baseSize);
}

/** Starts on a frame. */
export function readHeader(reader: FrameReader, size: u32): FrameHeader {
  if (reader.blocks.isDone) {
    reader.held.release();
    reader.held = new Holdings();
    reader.blocks = new BlockDecoder(reader.held);
    reader.checksum = reader.held.keep(new Checksum());
  }
  reader.text.size = reader.baseSize;
  reader.history = 0;
  reader.input.aim(reader.buffer, size);
  reader.header.read(reader.input);
  return reader.header;
}

/** Appends the block's content to `text`, and returns its size. */
export function readBlock(reader: FrameReader, size: u32): u32 {
  const text = reader.text;
  const offset = text.extend(BLOCK_BYTES);
  reader.input.aim(reader.buffer, size);
  const added = reader.blocks.decode(reader.input, text.address + reader.history, text.address + offset, BLOCK_BYTES);
  text.size = offset + added;
  if (reader.header.hasChecksum) reader.checksum.add(text.address + offset, added);
  return added;
}

export function isChecksumRight(reader: FrameReader): bool {
  return load<u32>(reader.buffer) === reader.checksum.finish(reader.text.address + reader.text.size);
}

/** Lets go of the content that has left the window, if there is enough of it. The base stays for the next frame. */
export function slideWindow(reader: FrameReader): void {
  const text = reader.text;
  const excess = f64(text.size - reader.baseSize) - reader.header.window;
  if (excess <= 0) return;
  const window = u32(reader.header.window);
  if (u32(excess) < slackFor(window)) return;
  memory.copy(text.address + reader.baseSize, text.address + text.size - window, window);
  text.size = reader.baseSize + window;
  reader.history = reader.baseSize;
}

/** Whether a block has failed at a copy from before what there is. */
export function lacksHistory(reader: FrameReader): bool {
  return reader.blocks.lacksHistory;
}
