// The files of a collection, and the references by which they name and check each other.

import { LzsliceError } from '../../base/errors.js';
import { CHECKSUM_BYTES, fields } from '../../format/envelope.js';
import { checksum } from '../../wasm/checksum.js';
import { malformed } from './fields.js';

export const MANIFEST = 'manifest';

export type FileKind = 'segment' | 'page' | 'tail';

/** A file that never changes, and whose name is never used again. */
export interface FileReference {
  name: string;
  size: number;
  /** The CRC-32 that the file ends with. */
  checksum: number;
}

/** A missing or damaged file, whose name the message holds. */
export class DamagedFile extends LzsliceError {
  readonly file: string;

  constructor(file: string, message: string, cause?: unknown) {
    super('CORRUPT_DATA', message, cause === undefined ? undefined : { cause });
    this.file = file;
  }
}

const hex = (word: number): string => word.toString(16).padStart(8, '0');

export function fileName(kind: string, high: number, low: number): string {
  return `${hex(high)}${hex(low)}.${kind}`;
}

export function closingChecksum(bytes: Uint8Array): number {
  return fields(bytes).getUint32(bytes.length - CHECKSUM_BYTES, true);
}

export function referenceToNumbers({ name, size, checksum }: FileReference): number[] {
  const cut = name.indexOf('.') - 8;
  return [Number.parseInt(name.slice(0, cut), 16), Number.parseInt(name.slice(cut), 16), size, checksum];
}

export function referenceOfNumbers(kind: FileKind, numbers: readonly number[]): FileReference {
  const [high = 0, low = 0, size = 0, checksum = 0] = numbers;
  if (Math.max(low, checksum) >= 2 ** 32 || size < CHECKSUM_BYTES) throw malformed('a reference is impossible');
  return { name: fileName(kind, high, low), size, checksum };
}

/** What is wrong with bytes of which `size` were expected, if anything. */
export function faultOfSize(size: number, bytes: Uint8Array | undefined): string | undefined {
  if (!bytes) return 'is missing';
  if (bytes.length === size) return undefined;
  return `is ${bytes.length < size ? 'truncated' : 'damaged'}: expected ${size} bytes, found ${bytes.length}`;
}

/** What is wrong with the bytes that were read for a reference, if anything. */
export function faultOf(reference: FileReference, bytes: Uint8Array | undefined): string | undefined {
  if (bytes?.length !== reference.size) return faultOfSize(reference.size, bytes);
  const sound = [closingChecksum(bytes), checksum(bytes.subarray(0, -CHECKSUM_BYTES))].every(
    (crc) => crc === reference.checksum,
  );
  return sound ? undefined : 'is damaged: its checksum is wrong';
}
