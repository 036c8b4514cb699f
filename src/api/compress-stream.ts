// `compressStream`: any number of bytes as one zstd frame.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Bytes, CompressStreamOptions } from '../base/types.js';
import { concatenate, viewBytes } from '../input/bytes.js';
import { checkFormat, viewBase } from '../input/compression.js';
import { transformBy } from '../task/transform.js';
import { writePlainFrame } from '../zstd/write-plain.js';

/**
 * A stream from bytes to one zstd frame, in memory that follows the window. A block comes out for each 128 KiB that go
 * in, and the frame does not depend on how the input is cut into chunks.
 */
export function compressStream(options?: CompressStreamOptions): TransformStream<Bytes, Uint8Array<ArrayBuffer>> {
  checkFormat(options, ['zstd']);
  const view = viewBase(options?.base);
  checkLimit(view.length, PLAIN_TEXT_LIMIT);
  const base = concatenate([view]);
  const checksum = options?.checksum;
  return transformBy(viewBytes, (feed) => writePlainFrame(feed, base, checksum));
}
