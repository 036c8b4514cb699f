// Writes bytes as a zstd frame without an index, for `compress` and for its stream.

import { FrameWriterField, PIECE_BYTES, UNKNOWN_SIZE } from 'bridge:zstd-writer';
import { LzsliceError } from '../base/errors.js';
import { type Conversion, convertAll, Feed } from '../input/feed.js';
import { append, type BytesHandle, copyOf, sizeOf } from '../wasm/bytes.js';
import { zstdWriter } from '../wasm/zstd-writer.js';
import { loadBase } from './load-base.js';

function checkLength(feed: Feed, length: number): void {
  const found = feed.position + feed.length;
  if (found === length || (found < length && !feed.hasEnded)) return;
  throw new LzsliceError(
    'INVALID_INPUT',
    `length is ${length}, and the input has ${found < length ? found : 'more'} bytes`,
  );
}

/** Without a base, `base` is empty. The frame states its content's size if that is known before its first block. */
export function* writePlainFrame(
  feed: Feed,
  base: Uint8Array,
  length: number | undefined,
  hasChecksum = true,
): Conversion {
  const machine = zstdWriter.workspaces.take();
  try {
    const size = Math.min(length ?? Number.POSITIVE_INFINITY, UNKNOWN_SIZE >>> 0);
    const writer = machine.exports.openWriter(base.length, size, hasChecksum);
    const text = machine.word(writer, FrameWriterField.text) as BytesHandle;
    const output = machine.word(writer, FrameWriterField.output) as BytesHandle;
    yield* loadBase(machine, text, base);
    for (let isEnd = false; !isEnd;) {
      yield* feed.wait(1);
      if (length !== undefined) checkLength(feed, length);
      append(machine, text, feed.take(PIECE_BYTES));
      isEnd = feed.hasEnded && feed.length === 0;
      for (let isBusy = true; isBusy;) {
        isBusy = Boolean(machine.exports.advanceWriter(writer, isEnd));
        if (sizeOf(machine, output) > 0) yield copyOf(machine, output);
        else if (isBusy) yield 0;
      }
    }
  } finally {
    zstdWriter.workspaces.giveBack(machine);
  }
}

/** The frame of bytes that are all at hand. */
export function plainFrame(text: Uint8Array, base: Uint8Array, hasChecksum?: boolean): Uint8Array<ArrayBuffer> {
  return convertAll(writePlainFrame(new Feed(text), base, text.length, hasChecksum));
}
