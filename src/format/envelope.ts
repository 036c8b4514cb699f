// What the two formats share: a magic, a version byte, and a closing CRC-32 of all that comes before it.

import { LzsliceError } from '../base/errors.js';

export interface Format {
  /** What a message calls it. */
  name: string;
  magic: readonly number[];
  version: number;
}

export const COMPRESSED: Format = { name: 'compressed data', magic: [0x89, 0x4c, 0x5a, 0x43], version: 2 };

export const SAVED_INDEX: Format = {
  name: 'saved index',
  magic: [0x89, 0x4c, 0x5a, 0x49, 0x0d, 0x0a, 0x1a],
  version: 2,
};

export const CHECKSUM_BYTES = 4;

export function corrupt(format: Format, problem: string): LzsliceError {
  return new LzsliceError('CORRUPT_DATA', `the ${format.name} ${problem}`);
}

export function isCorrupt(error: unknown): error is LzsliceError {
  return error instanceof LzsliceError && error.code === 'CORRUPT_DATA';
}

export function hex(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

/** Checks the magic and the version, and that there are at least `least` bytes. */
export function checkOpening(format: Format, bytes: Uint8Array, least: number): void {
  const opening = bytes.subarray(0, format.magic.length);
  if (opening.some((byte, i) => byte !== format.magic[i])) {
    throw corrupt(format, `should start with the bytes ${hex(format.magic)}, found ${hex(opening)}`);
  }
  const version = bytes[format.magic.length] ?? format.version;
  if (version > format.version) {
    const message = `the ${format.name} has format version ${version}, and this lzslice reads up to ${format.version}`;
    throw new LzsliceError('UNSUPPORTED_VERSION', message);
  }
  if (version === 0) throw corrupt(format, 'has format version 0, which does not exist');
  if (bytes.length < least)
    throw corrupt(format, `is truncated: expected at least ${least} bytes, found ${bytes.length}`);
}

export function fields(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function checksumBytes(crc: number): Uint8Array<ArrayBuffer> {
  return Uint8Array.of(crc, crc >> 8, crc >> 16, crc >> 24);
}

export function checkChecksum(format: Format, stored: Uint8Array, computed: number): void {
  if (fields(stored).getUint32(0, true) === computed) return;
  throw corrupt(format, `is damaged: its checksum is ${hex(stored)}, its content's ${hex(checksumBytes(computed))}`);
}
