// Cloning a buffer costs the receiving thread far more than slicing one, so short byte strings travel joined. Cloning a
// long one stalls that thread, so it is moved.

import { concatenate } from '../input/bytes.js';

/** If `joined` is there, the values are the lengths of its pieces. */
export interface Bundle {
  values: unknown[];
  joined?: Uint8Array;
}

/** Copying a longer one twice more costs as much as cloning it. */
const SHORT_BYTES = 4096;

/** Cloning a shorter one takes under a millisecond. */
const LONG_BYTES = 1024 * 1024;

/** Of an answer, which is a number, an array or a record of arrays, and owns its buffers. */
export function longBuffersIn(value: unknown): ArrayBufferLike[] {
  if (ArrayBuffer.isView(value)) return longBuffersIn(value.buffer);
  if (value instanceof ArrayBuffer) return value.byteLength >= LONG_BYTES ? [value] : [];
  return typeof value === 'object' && value ? Object.values(value).flatMap(longBuffersIn) : [];
}

function isShortBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array && value.length <= SHORT_BYTES;
}

export function bundle(values: unknown[]): Bundle {
  if (values.length < 2 || !values.every(isShortBytes)) return { values };
  return { values: values.map(({ length }) => length), joined: concatenate(values) };
}

/** Each byte string gets a buffer of its own. */
export function unbundle({ values, joined }: Bundle): unknown[] {
  if (!joined) return values;
  let end = 0;
  return values.map((length) => {
    const start = end;
    end += length as number;
    return joined.slice(start, end);
  });
}
