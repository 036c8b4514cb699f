// `compressStream`: any number of bytes as one zstd frame.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Bytes, CompressStreamOptions } from '../base/types.js';
import { concatenate, viewBytes } from '../input/bytes.js';
import { checkFormat, viewBase } from '../input/compression.js';
import { checkInteger, refuseOptions } from '../input/options.js';
import { transformBy } from '../task/transform.js';
import { writePlainFrame } from '../zstd/write-plain.js';

const STRING_PIECE = 65_536;

/** A long string is encoded a piece at a time, and never between the halves of a surrogate pair. */
function* bytesOf(chunk: Bytes): Generator<Uint8Array> {
  if (typeof chunk !== 'string') return yield viewBytes(chunk);
  for (let from = 0, to = 0; from < chunk.length; from = to) {
    to += STRING_PIECE;
    if ((chunk.codePointAt(to - 1) ?? 0) > 0xffff) to++;
    const piece = chunk.slice(from, to);
    // The error for a lone surrogate has its index, which should be that in the chunk.
    yield viewBytes(/\p{Surrogate}/u.test(piece) ? chunk : piece);
  }
}

/**
 * A stream from bytes to one zstd frame, in memory that follows the window. A block comes out for each 128 KiB that go
 * in, and the frame does not depend on how the input is cut into chunks. A chunk may be reused once its write has
 * resolved. To hand the stream to a worker, transfer its `readable` and its `writable`, and not the pair as one object.
 */
export function compressStream(options?: CompressStreamOptions): TransformStream<Bytes, Uint8Array<ArrayBuffer>> {
  checkFormat(options, ['zstd']);
  refuseOptions(options, { start: 0, end: undefined, dictionary: false });
  const view = viewBase(options?.base);
  checkLimit(view.length, PLAIN_TEXT_LIMIT);
  const base = concatenate([view]);
  const { checksum, length } = options ?? {};
  if (length !== undefined) checkInteger('length', length, 0);
  return transformBy(bytesOf, (feed) => writePlainFrame(feed, base, length, checksum));
}
