// Bytes as JavaScript hands them over: strings, buffers and views, from any realm.

import { allocating, describe, LzsliceError, newBytes, typeTag } from '../base/errors.js';
import { utf8 } from '../base/utf8.js';

export function isBinary(value: unknown): value is ArrayBufferLike | ArrayBufferView {
  return ArrayBuffer.isView(value) || typeTag(value) === 'ArrayBuffer' || typeTag(value) === 'SharedArrayBuffer';
}

/** The error for a value that is not what was `expected` of it. */
export function notBytes(name: string, expected: string, value: unknown): LzsliceError {
  const advice = Array.isArray(value) ? ': for an array of byte values, pass Uint8Array.from(array)' : '';
  return new LzsliceError('INVALID_INPUT', `${name} must be ${expected}, found ${describe(value)}${advice}`);
}

/** A plain view of the same bytes. `name` is what a message calls the value. */
export function viewBinary(value: unknown, name: string): Uint8Array {
  if (!isBinary(value)) throw notBytes(name, 'a buffer or a view of one', value);
  try {
    if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return new Uint8Array(value, 0, value.byteLength);
  } catch (cause) {
    if (cause instanceof RangeError) {
      throw new LzsliceError('TOO_LARGE', `${name} has more bytes than a Uint8Array can hold`, { cause });
    }
    throw new LzsliceError('INVALID_INPUT', `${name} is detached: its bytes were transferred elsewhere`, { cause });
  }
}

export function encodeString(text: string): Uint8Array {
  const index = text.search(/\p{Surrogate}/u);
  if (index >= 0) {
    throw new LzsliceError(
      'INVALID_INPUT',
      `the string has a lone surrogate at index ${index}, which UTF-8 cannot hold`,
    );
  }
  return allocating(text.length, () => utf8(text));
}

export function viewBytes(value: unknown): Uint8Array {
  if (typeof value === 'string') return encodeString(value);
  if (isBinary(value)) return viewBinary(value, 'the input');
  throw notBytes('the input', 'a string, a buffer or a view', value);
}

export function concatenate(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = newBytes(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

export function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Bytes that nobody else can change. */
export function ownBytes(value: unknown): Uint8Array {
  return typeof value === 'string' ? encodeString(value) : concatenate([viewBytes(value)]);
}
