// The sizes of the frames of a file of zstd or of bgzip.

import { readFileSync } from 'node:fs';

const GZIP_MAGIC = 0x8b1f;

/** As RFC 8878 lays it out. */
function zstdFrameBytes(file: Buffer, start: number): number {
  const flags = file.readUInt8(start + 4);
  const isSingle = (flags >> 5) & 1;
  const sizeBytes = flags >> 6 === 0 ? isSingle : 1 << (flags >> 6);
  let end = start + 6 - isSingle + ((1 << (flags & 3)) >> 1) + sizeBytes;
  for (let isLast = 0; !isLast;) {
    const header = file.readUIntLE(end, 3);
    isLast = header & 1;
    end += 3 + (((header >> 1) & 3) === 1 ? 1 : header >> 3);
  }
  return end + (flags & 4) - start;
}

export function framesOf(path: string): number[] {
  const file = readFileSync(path);
  const sizes: number[] = [];
  for (let start = 0; start < file.length; start += sizes.at(-1) as number) {
    // A block of bgzip states its size, less 1, in its header.
    sizes.push(
      file.readUInt16LE(start) === GZIP_MAGIC ? file.readUInt16LE(start + 16) + 1 : zstdFrameBytes(file, start),
    );
  }
  return sizes;
}
