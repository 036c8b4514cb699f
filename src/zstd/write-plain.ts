// Writes bytes as a zstd frame without an index, for `compress` and for its stream.

import { FrameWriterField, PIECE_BYTES, UNKNOWN_SIZE } from 'bridge:zstd-writer';
import type { Conversion, Feed } from '../input/feed.js';
import { append, type BytesHandle, copyOf, sizeOf } from '../wasm/bytes.js';
import { zstdWriter } from '../wasm/zstd-writer.js';

/** Without a base, `base` is empty. The frame states its content's size if that is known before its first block. */
export function* writePlainFrame(feed: Feed, base: Uint8Array, hasChecksum = true): Conversion {
  const machine = zstdWriter.workspaces.take();
  try {
    const writer = machine.exports.openWriter(base.length, feed.hasEnded ? feed.length : UNKNOWN_SIZE, hasChecksum);
    const text = machine.word(writer, FrameWriterField.text) as BytesHandle;
    append(machine, text, base);
    for (let isEnd = false; !isEnd; ) {
      yield* feed.wait(1);
      append(machine, text, feed.take(PIECE_BYTES));
      isEnd = feed.hasEnded && feed.length === 0;
      const blocks = machine.exports.writeBlocks(writer, isEnd);
      if (sizeOf(machine, blocks) > 0) yield copyOf(machine, blocks);
    }
  } finally {
    zstdWriter.workspaces.giveBack(machine);
  }
}
