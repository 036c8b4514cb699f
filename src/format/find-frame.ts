// Finds where a frame of lzslice's own format ends, in input that may go on after it.
//
// A frame of factors does not state its own size. But it closes with its CRC-32, and the CRC-32 of any bytes followed
// by their own is one constant. So the frame ends where a running checksum takes that value. That also happens by
// chance, once in 2^32 bytes, and then the factors do not add up and the search goes on.

import { PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Conversion, Feed } from '../input/feed.js';
import { CHECKSUM_PIECE, checksum, closesAfter } from '../wasm/decoder.js';
import type { Allowance } from './allowance.js';
import { decodeFrame, LEAST_FRAME_BYTES, readFrameHeader } from './compressed.js';
import { CHECKSUM_BYTES, COMPRESSED, checkOpening, corrupt, isCorrupt } from './envelope.js';

/** Two choices of up to 32 bits, for a factor of at least one byte. */
const MOST_BYTES_A_BYTE = 8;

/** Each false end costs a decoding, and only forged data has more. */
const MOST_FALSE_ENDS = 16;

/** Also true of a magic that is cut short. */
export function opensOwnFrame(opening: Uint8Array): boolean {
  return opening.length > 0 && COMPRESSED.magic.every((byte, i) => byte === (opening[i] ?? byte));
}

/** Consumes the frame at the head of the feed, and returns its text. */
export function* takeOwnFrame(feed: Feed, allowance: Allowance): Conversion<Uint8Array<ArrayBuffer>> {
  yield* feed.wait(LEAST_FRAME_BYTES);
  const opening = feed.peek(LEAST_FRAME_BYTES);
  checkOpening(COMPRESSED, opening, LEAST_FRAME_BYTES);
  const { stored, length, headerBytes } = readFrameHeader(opening);
  allowance.check('the compressed data declares', length, length);
  const around = headerBytes + CHECKSUM_BYTES;
  if (stored) {
    if (yield* feed.wait(around + length)) return decodeFrame(feed.take(around + length), allowance);
    throw corrupt(COMPRESSED, `is truncated: expected ${around + length} bytes, found ${feed.length}`);
  }
  const refusals: unknown[] = [];
  const most = around + Math.min(MOST_BYTES_A_BYTE * length, PLAIN_TEXT_LIMIT.bytes);
  for (let size = 0, crc = 0; size < most && (yield* feed.wait(size + 1)); ) {
    const piece = feed.peek(Math.min(most, size + CHECKSUM_PIECE)).subarray(size);
    const closing = closesAfter(piece, crc);
    crc = checksum(piece.subarray(0, closing || piece.length), crc);
    size += closing || piece.length;
    if (closing === 0) continue;
    try {
      const text = decodeFrame(feed.peek(size), allowance);
      feed.take(size);
      return text;
    } catch (error) {
      if (!isCorrupt(error) || refusals.push(error) > MOST_FALSE_ENDS) throw error;
    }
  }
  throw refusals[0] ?? corrupt(COMPRESSED, 'is damaged or truncated: it does not end with its checksum');
}
