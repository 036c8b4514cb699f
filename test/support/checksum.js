import { crc32 } from 'node:zlib';

/** A copy of a saved index or of compressed bytes whose closing checksum fits the rest. */
export function withChecksum(file) {
  const repaired = Buffer.from(file);
  if (repaired.length >= 4) repaired.writeUInt32LE(crc32(repaired.subarray(0, -4)), repaired.length - 4);
  return repaired;
}
