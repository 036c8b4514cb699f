// Finds where a zstd frame ends (RFC 8878), by its header and those of its blocks. The library checks the rest.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../../base/limits.js';
import { decompress, LzsliceError } from '../../index.js';
import { concatenate } from '../../input/bytes.js';
import { errorCode } from '../../node/system-errors.js';
import type { Lookahead } from '../io/pieces.js';
import type { Allowance } from './allowance.js';

const BYTES = { magic: 4, descriptor: 1, blockHeader: 3, checksum: 4, skippedSize: 4 };
const DESCRIPTOR = { singleSegment: 0x20, hasChecksum: 0x04 };
const DICTIONARY_ID_BYTES = [0, 1, 2, 4];
const RUN_BLOCK = 1;
const LONGEST_BLOCK = 128 * 1024;

/** A content size of two bytes counts from here. */
const TWO_BYTE_OFFSET = 256;

function truncated(): LzsliceError {
  return new LzsliceError('CORRUPT_DATA', 'the zstd frame is truncated');
}

async function takeExactly(stream: Lookahead, count: number): Promise<Uint8Array> {
  const bytes = await stream.takeAll(count);
  if (bytes.length < count) throw truncated();
  return bytes;
}

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((high, byte) => high * 256 + byte, 0);
}

async function takeFrame(stream: Lookahead, allowance: Allowance): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const start = stream.position;
  async function takeField(count: number): Promise<number> {
    const bytes = await takeExactly(stream, count);
    pieces.push(bytes);
    return littleEndian(bytes);
  }
  await takeField(BYTES.magic);
  const descriptor = await takeField(BYTES.descriptor);
  const isSingle = (descriptor & DESCRIPTOR.singleSegment) !== 0;
  await takeField((isSingle ? 0 : 1) + (DICTIONARY_ID_BYTES[descriptor & 3] as number));
  const sizeBytes = descriptor >> 6 === 0 && !isSingle ? 0 : 1 << (descriptor >> 6);
  allowance.check((await takeField(sizeBytes)) + (sizeBytes === 2 ? TWO_BYTE_OFFSET : 0));
  for (let isLast = false; !isLast; ) {
    const header = await takeField(BYTES.blockHeader);
    isLast = (header & 1) === 1;
    pieces.push(await takeExactly(stream, ((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3));
    // A frame need not declare its size. No writer makes one so much longer than its text.
    const taken = stream.position - start;
    if (taken > 4 * allowance.left + 2 * LONGEST_BLOCK)
      throw allowance.refusal(`has a frame of at least ${taken} bytes`);
    checkLimit(taken, PLAIN_TEXT_LIMIT);
  }
  if (descriptor & DESCRIPTOR.hasChecksum) await takeField(BYTES.checksum);
  return concatenate(pieces);
}

/** Consumes the frame at the head of a stream, and returns its text. */
export async function decodeZstdFrame(
  stream: Lookahead,
  allowance: Allowance,
  base: Uint8Array | undefined,
): Promise<Uint8Array> {
  const frame = await takeFrame(stream, allowance);
  try {
    return decompress(frame, { maxLength: allowance.left, base });
  } catch (error) {
    const overLimit = errorCode(error) === 'TOO_LARGE' && (error as Error).message.includes('maxLength');
    throw overLimit ? allowance.refusal('holds too many bytes') : error;
  }
}

export async function skipFrame(stream: Lookahead): Promise<void> {
  const size = littleEndian((await takeExactly(stream, BYTES.magic + BYTES.skippedSize)).subarray(BYTES.magic));
  if ((await stream.skip(size)) < size) throw truncated();
}
