// The frame around a range's compressed bytes, as docs/internals/formats.md specifies it.

import { SCHEMES } from '../base/codes.js';
import { newBytes } from '../base/errors.js';
import type { Scheme } from '../base/types.js';
import { concatenate } from '../input/bytes.js';
import { type Conversion, convertAll } from '../input/feed.js';
import { checksum } from '../wasm/checksum.js';
import { decodeBits } from '../wasm/decoder.js';
import type { Allowance } from './allowance.js';
import {
  CHECKSUM_BYTES,
  COMPRESSED,
  checkChecksum,
  checkOpening,
  checksumBytes,
  corrupt,
  isCorrupt,
} from './envelope.js';

export interface Frame {
  scheme: Scheme;
  /** Whether the payload is the text itself, because its factors took no fewer bytes. */
  stored: boolean;
  /** Of the text. */
  length: number;
  payload: Uint8Array;
}

export type FrameHeader = Omit<Frame, 'payload'> & { headerBytes: number };

const MODE_OFFSET = 5;
const STORED = 0x80;
const MAX_LENGTH_BYTES = 5;

/** The frame of an empty text. The longest header is no longer. */
export const LEAST_FRAME_BYTES = MODE_OFFSET + 2 + CHECKSUM_BYTES;

/** The lowest version that has the scheme. An older reader then opens all that it can, and asks for an update otherwise. */
const versionOf = (scheme: Scheme): number => (scheme === 'lzw' ? 2 : 1);

/** About a millisecond of copying and summing. */
const PIECE_BYTES = 1024 * 1024;

/** `read` gives a part of the payload, which has `size` bytes. Between two pieces this yields the part done. */
export function* writeFrameInPieces(
  { scheme, stored, length }: Omit<Frame, 'payload'>,
  size: number,
  read: (from: number, to: number) => Uint8Array,
): Generator<number, Uint8Array<ArrayBuffer>, void> {
  const header = [...COMPRESSED.magic, versionOf(scheme), SCHEMES.indexOf(scheme) | (stored ? STORED : 0)];
  let rest = length;
  for (; rest >= 0x80; rest >>>= 7) header.push(0x80 | (rest & 0x7f));
  header.push(rest);
  const frame = newBytes(header.length + size + CHECKSUM_BYTES);
  frame.set(header);
  for (let from = 0, summed = 0, crc = 0; ; from += PIECE_BYTES) {
    const to = Math.min(size, from + PIECE_BYTES);
    frame.set(read(from, to), header.length + from);
    crc = checksum(frame.subarray(summed, header.length + to), crc);
    summed = header.length + to;
    if (to === size) {
      frame.set(checksumBytes(crc), summed);
      return frame;
    }
    yield to / size;
  }
}

/** Reads only the fields before the payload, and so checks no checksum. */
export function readFrameHeader(bytes: Uint8Array): FrameHeader {
  const mode = bytes[MODE_OFFSET] as number;
  const scheme = SCHEMES[mode & ~STORED];
  if (!scheme) throw corrupt(COMPRESSED, `names scheme ${mode & ~STORED}, expected 0 to ${SCHEMES.length - 1}`);
  const digits = bytes.subarray(MODE_OFFSET + 1, MODE_OFFSET + 1 + MAX_LENGTH_BYTES);
  const count = digits.findIndex((digit) => digit < 0x80) + 1;
  if (count === 0) throw corrupt(COMPRESSED, `has a length field that does not end within ${digits.length} bytes`);
  const length = digits.subarray(0, count).reduceRight((high, digit) => high * 0x80 + (digit & 0x7f), 0);
  return { scheme, stored: mode >= STORED, length, headerBytes: MODE_OFFSET + 1 + count };
}

function readFrame(bytes: Uint8Array): Frame {
  checkOpening(COMPRESSED, bytes, LEAST_FRAME_BYTES);
  const content = bytes.subarray(0, -CHECKSUM_BYTES);
  checkChecksum(COMPRESSED, bytes.subarray(-CHECKSUM_BYTES), checksum(content));
  const { scheme, stored, length, headerBytes } = readFrameHeader(content);
  const payload = content.subarray(headerBytes);
  if (stored && payload.length !== length)
    throw corrupt(COMPRESSED, `declares ${length} bytes, found ${payload.length}`);
  return { scheme, stored, length, payload };
}

/** As `decodeBits`, for a frame whose checksum is right. */
export function* decodePayload(payload: Uint8Array[], scheme: Scheme, length: number, pieceBytes: number): Conversion {
  try {
    yield* decodeBits(payload, scheme, length, pieceBytes);
  } catch (error) {
    if (!isCorrupt(error)) throw error;
    throw corrupt(COMPRESSED, `declares ${length} bytes, and its factors do not add up to that`);
  }
}

/** The text of exactly one frame. */
export function decodeFrame(bytes: Uint8Array, allowance: Allowance): Uint8Array<ArrayBuffer> {
  const { scheme, stored, length, payload } = readFrame(bytes);
  allowance.check('the compressed data declares', length, length);
  return stored ? concatenate([payload]) : convertAll(decodePayload([payload], scheme, length, length));
}
