// `decompress`, which tells the two formats apart by their magic.

import { LzsliceError } from '../base/errors.js';
import type { Bytes, DecompressOptions } from '../base/types.js';
import { Allowance } from '../format/allowance.js';
import { decodeFrame } from '../format/compressed.js';
import { viewBinary } from '../input/bytes.js';
import { checkDecompress } from '../input/compression.js';
import { type Conversion, convertAll, Feed } from '../input/feed.js';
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
  const base = checkDecompress(options);
  const allowance = new Allowance(options?.maxLength);
  const data = viewBinary(compressed, 'the compressed data');
  if (!isZstd(data)) return decodeFrame(data, allowance);
  const feed = new Feed(data);
  return zstdReader.workspaces.use((machine) =>
    convertAll(readAll(new FrameReader(machine, feed, base, allowance, false), feed)),
  );
}
