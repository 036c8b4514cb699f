// Reads a frame of lzslice's own format from input that may go on after it.
//
// A frame of factors does not state its own size. But it closes with its CRC-32, and the CRC-32 of any bytes followed
// by their own is one constant. So the frame ends where a running checksum takes that value. That also happens by
// chance, once in 2^32 bytes, and then the factors do not add up and the search goes on.

import { PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Conversion, Feed } from '../input/feed.js';
import { CHECKSUM_PIECE, checksum, closesAfter } from '../wasm/checksum.js';
import type { Allowance } from './allowance.js';
import { decodePayload, type FrameHeader, LEAST_FRAME_BYTES, readFrameHeader } from './compressed.js';
import { CHECKSUM_BYTES, COMPRESSED, checkChecksum, checkOpening, corrupt, isCorrupt } from './envelope.js';

/** Two choices of up to 32 bits, for a factor of at least one byte. */
const MOST_BYTES_A_BYTE = 8;

/** Each false end costs a decoding, and only forged data has more. */
const MOST_FALSE_ENDS = 16;

/** Also true of a magic that is cut short. */
export function opensOwnFrame(opening: Uint8Array): boolean {
  return opening.length > 0 && COMPRESSED.magic.every((byte, i) => byte === (opening[i] ?? byte));
}

/** Moves a payload out of the feed a piece at a time, since a feed that held it would move all of it as it grows. */
function hold(pieces: Uint8Array<ArrayBuffer>[], feed: Feed, count: number): Uint8Array {
  const piece = feed.take(count).slice();
  pieces.push(piece);
  return piece;
}

/** The feed is at the payload, after a header of `headerBytes` with the checksum `crc`. */
function* readStored(feed: Feed, { length, headerBytes }: FrameHeader, crc: number): Conversion {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for (let left = length; ; left -= CHECKSUM_PIECE) {
    if (!(yield* feed.wait(Math.min(left, CHECKSUM_PIECE) + CHECKSUM_BYTES))) {
      const [expected, found] = [length + CHECKSUM_BYTES, length - left + feed.length].map((n) => headerBytes + n);
      throw corrupt(COMPRESSED, `is truncated: expected ${expected} bytes, found ${found}`);
    }
    if (left > 0) crc = checksum(hold(pieces, feed, Math.min(left, CHECKSUM_PIECE)), crc);
    if (left <= CHECKSUM_PIECE) break;
  }
  checkChecksum(COMPRESSED, feed.take(CHECKSUM_BYTES), crc);
  yield* pieces;
}

/** As `readStored`. Here `crc` also covers the first `seen` bytes of the feed, whose last four may be the checksum. */
function* readFactors(feed: Feed, { scheme, length }: FrameHeader, crc: number): Conversion {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  const refusals: unknown[] = [];
  const end = feed.position + Math.min(MOST_BYTES_A_BYTE * length, PLAIN_TEXT_LIMIT.bytes) + CHECKSUM_BYTES;
  for (let seen = 0; feed.position + seen < end && (yield* feed.wait(seen + 1));) {
    const piece = feed.peek(CHECKSUM_PIECE).subarray(seen);
    const closing = closesAfter(piece, crc);
    crc = checksum(piece.subarray(0, closing || piece.length), crc);
    seen += closing || piece.length;
    if (seen < (closing ? CHECKSUM_BYTES : CHECKSUM_PIECE)) continue;
    hold(pieces, feed, seen - CHECKSUM_BYTES);
    seen = CHECKSUM_BYTES;
    if (!closing) continue;
    try {
      yield* decodePayload(pieces, scheme, length, CHECKSUM_PIECE);
      feed.take(CHECKSUM_BYTES);
      return;
    } catch (error) {
      if (!isCorrupt(error) || refusals.push(error) > MOST_FALSE_ENDS) throw error;
    }
  }
  throw refusals[0] ?? corrupt(COMPRESSED, 'is damaged or truncated: it does not end with its checksum');
}

/** Consumes the frame at the head of the feed, and yields its text once all of that is known to be right. */
export function* readOwnFrame(feed: Feed, allowance: Allowance): Conversion {
  yield* feed.wait(LEAST_FRAME_BYTES);
  const opening = feed.peek(LEAST_FRAME_BYTES);
  checkOpening(COMPRESSED, opening, LEAST_FRAME_BYTES);
  const header = readFrameHeader(opening);
  allowance.check('the compressed data declares', header.length, header.length);
  yield* (header.stored ? readStored : readFactors)(feed, header, checksum(feed.take(header.headerBytes)));
  allowance.spent += header.length;
}
