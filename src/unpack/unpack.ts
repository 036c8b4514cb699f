// Unpacks gzip and zstd, which it tells by their first bytes. Anything else passes as it is.

import { decompressStream } from '../api/decompress-stream.js';
import type { Source } from '../base/types.js';
import { isZstd, MAGIC_BYTES } from '../zstd/magic.js';
import { gunzip, isGzip } from './gzip.js';
import { Queue } from './queue.js';
import { transformed } from './web-streams.js';

/** For the first four bytes of a source, or all that it has. */
export function isPacked(opening: Uint8Array): boolean {
  return isGzip(opening) || (opening.length >= MAGIC_BYTES && isZstd(opening));
}

/** The pieces are the caller's own, and none is empty. Damaged or truncated data is CORRUPT_DATA. */
export async function* unpacked(source: Source): AsyncGenerator<Uint8Array> {
  const queue = new Queue(source);
  try {
    // The first line of a slow source may be shorter than a magic, and must not wait for the next.
    let opening = await queue.peek(1);
    if (isZstd(opening) || opening[0] === 0x1f) opening = await queue.peek(MAGIC_BYTES);
    if (!isPacked(opening)) yield* queue.rest();
    else if (isGzip(opening)) yield* gunzip(queue);
    else yield* transformed(queue.rest(), decompressStream());
  } finally {
    queue.close();
  }
}
