import { CHECKSUM_BYTES, checkChecksum, checkOpening, type Format } from '../../format/envelope.js';
import { checksum } from '../../wasm/checksum.js';
import { contentOf } from '../../wasm/segment-reader.js';
import { FieldReader } from './fields.js';

export const VERSION = 2;

/** Above the size of any node, and of the longest tail. */
const MAX_FIELD_BYTES = 2 ** 26;

/** `letter` tells the kinds of file apart. */
export function sealedFormat(name: string, letter: string): Format {
  return { name, magic: [0x89, 0x4c, 0x5a, letter.charCodeAt(0), 0x0d, 0x0a, 0x1a], version: VERSION };
}

export function unseal<T>(format: Format, file: Uint8Array, read: (reader: FieldReader, version: number) => T): T {
  const headerBytes = format.magic.length + 1;
  checkOpening(format, file, headerBytes + CHECKSUM_BYTES);
  const content = file.subarray(0, -CHECKSUM_BYTES);
  checkChecksum(format, file.subarray(-CHECKSUM_BYTES), checksum(content));
  const reader = new FieldReader(contentOf(content.subarray(headerBytes), MAX_FIELD_BYTES));
  const result = read(reader, file[headerBytes - 1] as number);
  reader.finish();
  return result;
}
