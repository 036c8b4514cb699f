// `decompress`, which tells the two formats apart by their magic.

import { LzsliceError } from '../base/errors.js';
import type { Bytes, DecompressOptions } from '../base/types.js';
import { Allowance } from '../format/allowance.js';
import { decodeFrame } from '../format/compressed.js';
import { viewBinary } from '../input/bytes.js';
import { viewBase } from '../input/compression.js';
import { type Conversion, convertAll, type Feed } from '../input/feed.js';
import { checkOptions } from '../input/options.js';
import { zstdReader } from '../wasm/zstd-reader.js';
import { isZstd, MAGIC_BYTES } from '../zstd/magic.js';
import { FrameReader } from '../zstd/read-frames.js';

function* readAll(reader: FrameReader, feed: Feed): Conversion {
  while (isZstd(feed.peek(MAGIC_BYTES))) yield* reader.read();
  if (feed.length === 0) return;
  const problem = `ends at byte ${feed.position}, and the ${feed.length} bytes after it are not a frame`;
  throw new LzsliceError('CORRUPT_DATA', `the zstd data ${problem}`);
}

/**
 * The bytes that `compress` or `TextIndex.compress` was given, or the content of any zstd frames. Truncated, damaged or
 * trailing bytes get CORRUPT_DATA. A few bytes can describe gigabytes, so more than `maxLength` bytes get TOO_LARGE.
 */
export function decompress(compressed: Exclude<Bytes, string>, options?: DecompressOptions): Uint8Array<ArrayBuffer> {
  const allowance = new Allowance(checkOptions(options).maxLength);
  const base = viewBase(options?.base);
  const data = viewBinary(compressed, 'the compressed data');
  if (!isZstd(data)) return decodeFrame(data, allowance);
  return zstdReader.workspaces.use((machine) =>
    convertAll(data, (feed) => readAll(new FrameReader(machine, feed, base, allowance, false), feed)),
  );
}
