// Decodes frames that lie side by side in memory, at once. Their file has a checksum, so theirs are passed over.

import { ensure } from '../../base/host';
import { Bytes } from '../../base/memory/list';
import { BlockDecoder } from './block-decoder';
import { FrameHeader } from './decode-frame';
import { BLOCK_BYTES } from './format';
import { Holdings } from './holdings';
import { Input } from './input';

/** Their content, which may take at most `maxBytes`. Memory grows with what is decoded, whatever a header claims. */
export function decodeFrames(frames: Bytes, maxBytes: u32): Bytes {
  const input = new Input();
  const header = new FrameHeader();
  const content = new Bytes(3 * BLOCK_BYTES);
  for (input.aim(frames.address, frames.size); input.left > 0;) {
    header.read(input);
    const held = new Holdings();
    const blocks = new BlockDecoder(held);
    const start = content.size;
    while (!blocks.isDone) {
      const offset = content.extend(BLOCK_BYTES);
      content.size = offset + blocks.decode(input, content.address + start, content.address + offset, BLOCK_BYTES);
      ensure(content.size <= maxBytes);
    }
    ensure(header.dictionary === 0 && (header.contentSize < 0 || header.contentSize === f64(content.size - start)));
    if (header.hasChecksum) input.take(4);
    held.release();
  }
  return content;
}
