// The envelope of the manifest, the pages and the tails: a magic, a version, zstd frames of fields, and a checksum.

import { decompress } from '../../api/decompress-any.js';
import { compress } from '../../api/without-index.js';
import { CHECKSUM_BYTES, checkChecksum, checkOpening, checksumBytes, type Format } from '../../format/envelope.js';
import { concatenate } from '../../input/bytes.js';
import { pauseIfDue } from '../../task/pause.js';
import { checksum } from '../../wasm/decoder.js';
import { FieldReader } from './fields.js';

export const VERSION = 2;

/** Above the size of any node, and of the longest tail. */
const MAX_FIELD_BYTES = 2 ** 26;

/** A frame of this much takes a few milliseconds to write. */
const FRAME_BYTES = 2 ** 20;

/** `letter` tells the kinds of file apart. */
export function sealedFormat(name: string, letter: string): Format {
  return { name, magic: [0x89, 0x4c, 0x5a, letter.charCodeAt(0), 0x0d, 0x0a, 0x1a], version: VERSION };
}

export async function seal(format: Format, fields: Uint8Array): Promise<Uint8Array> {
  const parts = [Uint8Array.of(...format.magic, format.version)];
  for (let from = 0; from < fields.length; from += FRAME_BYTES) {
    if (from > 0) await pauseIfDue();
    parts.push(compress(fields.subarray(from, from + FRAME_BYTES), { format: 'zstd', checksum: false }));
  }
  const file = concatenate([...parts, new Uint8Array(CHECKSUM_BYTES)]);
  file.set(checksumBytes(checksum(file.subarray(0, -CHECKSUM_BYTES))), file.length - CHECKSUM_BYTES);
  return file;
}

export function unseal<T>(format: Format, file: Uint8Array, read: (reader: FieldReader, version: number) => T): T {
  const headerBytes = format.magic.length + 1;
  checkOpening(format, file, headerBytes + CHECKSUM_BYTES);
  const content = file.subarray(0, -CHECKSUM_BYTES);
  checkChecksum(format, file.subarray(-CHECKSUM_BYTES), checksum(content));
  const reader = new FieldReader(decompress(content.subarray(headerBytes), { maxLength: MAX_FIELD_BYTES }));
  const result = read(reader, file[headerBytes - 1] as number);
  reader.finish();
  return result;
}
