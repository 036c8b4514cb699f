// Finds where one output of `lzslice compress` ends in a stream of several.
//
// A frame of factors does not state its own size. But it closes with its CRC-32, and the CRC-32 of any bytes followed
// by their own is one constant. So the frame ends where a running checksum takes that value. That also happens by
// chance, once in 2^32 bytes, and then the factors do not add up and the search goes on.

import { PLAIN_TEXT_LIMIT } from '../../base/limits.js';
import { LEAST_FRAME_BYTES, readFrameHeader } from '../../format/compressed.js';
import { CHECKSUM_BYTES, COMPRESSED, checkOpening, corrupt } from '../../format/envelope.js';
import { decompress } from '../../index.js';
import { concatenate } from '../../input/bytes.js';
import { errorCode } from '../../node/system-errors.js';
import { type Lookahead, PIECE_BYTES } from '../io/pieces.js';
import type { Allowance } from './allowance.js';

/** The state of CRC-32, before its last inversion, at the start and after a correct checksum. */
const CRC = { start: -1, closed: 0xdebb20e3 | 0, polynomial: 0xedb88320 };

/** Two choices of up to 32 bits, for a factor of at least one byte. */
const MOST_BYTES_A_BYTE = 8;

/** Each false end costs a decoding, and only forged data has more. */
const MOST_FALSE_ENDS = 16;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC.polynomial : 0);
  return crc;
});

/** Takes bytes until the checksum closes, or there are no more. */
function advance(state: number, bytes: Uint8Array): { crc: number; taken: number } {
  let crc = state;
  let taken = 0;
  do crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ (bytes[taken++] as number)) & 0xff] as number);
  while (crc !== CRC.closed && taken < bytes.length);
  return { crc, taken };
}

/** Each prefix of the stream, up to `most` bytes, that ends with its own checksum. */
async function* closedPrefixes(stream: Lookahead, most: number): AsyncGenerator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let state = CRC.start;
  for (let length = 0; length < most; ) {
    const next = await stream.peekPiece(Math.min(PIECE_BYTES, most - length));
    if (next.length === 0) return;
    const { crc, taken } = advance(state, next);
    pieces.push(await stream.take(taken));
    state = crc;
    length += taken;
    if (crc === CRC.closed) yield concatenate(pieces);
  }
}

/** Consumes the frame at the head of a stream, and returns its text. */
export async function decodeOwnFrame(stream: Lookahead, allowance: Allowance): Promise<Uint8Array> {
  const opening = await stream.peek(LEAST_FRAME_BYTES);
  checkOpening(COMPRESSED, opening, LEAST_FRAME_BYTES);
  const { stored, length, headerBytes } = readFrameHeader(opening);
  allowance.check(length);
  const around = headerBytes + CHECKSUM_BYTES;
  if (stored) {
    const frame = await stream.takeAll(around + length);
    if (frame.length === around + length) return decompress(frame, { maxLength: length });
    throw corrupt(COMPRESSED, `is truncated: expected ${around + length} bytes, found ${frame.length}`);
  }
  const refusals: unknown[] = [];
  const most = around + Math.min(MOST_BYTES_A_BYTE * length, PLAIN_TEXT_LIMIT.bytes);
  for await (const frame of closedPrefixes(stream, most)) {
    try {
      return decompress(frame, { maxLength: length });
    } catch (error) {
      if (errorCode(error) !== 'CORRUPT_DATA' || refusals.push(error) > MOST_FALSE_ENDS) throw error;
    }
  }
  throw refusals[0] ?? corrupt(COMPRESSED, 'is damaged or truncated: it does not end with its checksum');
}
