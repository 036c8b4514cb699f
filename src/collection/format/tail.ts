// A tail: the bytes that a run of commits gave, as they are, with those of each document side by side.

import type { FieldReader } from './fields.js';
import { MAX_TEXT_LENGTH } from './rows.js';
import { sealedFormat, unseal } from './seal.js';

/** Bytes of a document, from its `position` on. One at position 0 begins a new document under its key. */
export interface Portion {
  key: string;
  position: number;
  bytes: Uint8Array;
}

/** A portion that lies at `offset` of its tail's text. */
export interface Entry extends Portion {
  offset: number;
}

export const TAIL_FORMAT = sealedFormat('tail', 'T');

/** Far above what a writer puts in one tail. */
const MAX_ENTRIES = 2 ** 20;

let tailsMade = 0;

export class Tail {
  /** Tells it from all others in this process. */
  readonly id = `tail ${tailsMade++}`;
  readonly entries: readonly Entry[];
  readonly text: Uint8Array;
  #latest: Map<string, Entry> | undefined;

  /** `layout` divides the text among the entries. */
  constructor(layout: readonly { key: string; position: number; length: number }[], text: Uint8Array) {
    let end = 0;
    this.entries = layout.map(({ key, position, length }) => {
      end += length;
      return { key, position, offset: end - length, bytes: text.subarray(end - length, end) };
    });
    this.text = text;
  }

  static read(reader: FieldReader): Tail {
    const layout: { key: string; position: number; length: number }[] = [];
    let total = 0;
    for (let count = reader.number(MAX_ENTRIES); count > 0; count--) {
      const key = reader.key(layout.at(-1)?.key ?? '');
      const [position, length] = [reader.number(MAX_TEXT_LENGTH), reader.number(2 ** 32)];
      layout.push({ key, position, length });
      total += length;
    }
    return new Tail(layout, reader.bytes(total));
  }

  /** The last entry with this key. Any before it are of documents that have been replaced. */
  find(key: string): Entry | undefined {
    this.#latest ??= new Map(this.entries.map((entry) => [entry.key, entry]));
    return this.#latest.get(key);
  }
}

export const EMPTY_TAIL: Tail = /* @__PURE__ */ new Tail([], new Uint8Array());

export function readTail(bytes: Uint8Array): Tail {
  return unseal(TAIL_FORMAT, bytes, Tail.read);
}
