// Cloning a buffer costs the receiving thread far more than slicing one, so short byte strings travel joined.

import { concatenate } from '../input/bytes.js';

/** If `joined` is there, the values are the lengths of its pieces. */
export interface Bundle {
  values: unknown[];
  joined?: Uint8Array;
}

/** Copying a longer one twice more costs as much as cloning it. */
const SHORT_BYTES = 4096;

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
