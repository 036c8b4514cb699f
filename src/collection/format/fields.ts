// The fields that a collection's own files are made of: variable-length numbers, keys, and plain bytes.

import { LzsliceError } from '../../base/errors.js';

/** UTF-8 has no such byte. */
export const KEY_END = 0xff;

export const MAX_KEY_BYTES = 4096;

/** Thrown for content that has a sound checksum and still makes no sense. */
export function malformed(problem: string): LzsliceError {
  return new LzsliceError('CORRUPT_DATA', problem);
}

export class FieldReader {
  readonly #bytes: Uint8Array;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  number(greatest = Number.MAX_SAFE_INTEGER): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.#bytes[this.#offset++];
      if (byte === undefined) throw malformed('it ends inside a number');
      value += (byte % 0x80) * scale;
      if (!(value <= greatest)) throw malformed(`a number is above ${greatest}`);
      if (byte < 0x80) return value;
    }
  }

  key(previous: string): string {
    const shared = this.number(previous.length);
    const end = this.#bytes.indexOf(KEY_END, this.#offset);
    if (end < 0 || shared + end - this.#offset > MAX_KEY_BYTES) throw malformed('a key is too long');
    const key = previous.slice(0, shared) + keyOfBytes(this.#bytes.subarray(this.#offset, end));
    this.#offset = end + 1;
    return key;
  }

  bytes(count: number): Uint8Array {
    if (count > this.#bytes.length - this.#offset) throw malformed('it ends inside its text');
    this.#offset += count;
    return this.#bytes.subarray(this.#offset - count, this.#offset);
  }

  get hasMore(): boolean {
    return this.#offset < this.#bytes.length;
  }

  finish(): void {
    if (this.hasMore) throw malformed('bytes follow its last field');
  }
}

/** One character for each byte, so that JavaScript compares keys in the order of their bytes. */
export function keyOfBytes(bytes: Uint8Array): string {
  return Reflect.apply(String.fromCharCode, undefined, bytes);
}
