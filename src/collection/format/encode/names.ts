// The names that a writer gives its files, and knows them by.

import { closingChecksum, type FileKind, type FileReference, fileName } from '../files.js';

export function randomWord(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] as number;
}

/** A writer without a lock puts the hour before the random digits, so that others can tell the file's age. */
export function newName(kind: string, hour = 0): string {
  return fileName(kind, hour * 2 ** 32 + randomWord(), randomWord());
}

export function hourOf(name: string): number {
  return Number.parseInt(`0${name.slice(0, name.indexOf('.') - 16)}`, 16);
}

/** Whether a collection could have made this file, other than as its manifest. No other file is ever deleted. */
export function isDataFile(name: string): boolean {
  return /^[0-9a-f]{16,22}\.(segment|page|tail)$/.test(name);
}

export function newReference(kind: FileKind, bytes: Uint8Array, hour?: number): FileReference {
  return { name: newName(kind, hour), size: bytes.length, checksum: closingChecksum(bytes) };
}
