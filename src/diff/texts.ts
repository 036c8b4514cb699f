// The texts that a diff reads, and what two of them share, for each kind of thing that can be compared.

import type { AsyncText } from '../api/async-text.js';
import type { LoadOptions, Range } from '../base/types.js';
import type { Version } from '../grammar/version.js';
import { notBytes } from '../input/bytes.js';
import { inOneStore } from '../search/common.js';
import type { Block } from '../wasm/block.js';
import { extract } from '../wasm/queries.js';

/** An argument of `diff`. The last kind is not checked yet. */
export interface Given {
  bytes?: Uint8Array;
  block?: Block;
  other?: unknown;
}

export interface Text {
  readonly length: number;
  /** The bytes must not be changed. */
  read(range: Range): Uint8Array | Promise<Uint8Array>;
}

/** A range of a text that lies in a version, where its positions are `shift` greater. */
export interface Stretch extends Range {
  version: Version;
  shift: number;
}

export interface Shared {
  /** So many bytes at the start of both texts are known to be equal. */
  prefix: number;
  /** One of each text, in one store. */
  stretches?: [Stretch, Stretch] | undefined;
  free?(): void;
}

/** What a diff needs of `DocumentParts`, in src/collection/read/parts.ts. */
interface Parts {
  sharedWith?(other: Parts): Promise<Shared>;
}

/** An index from another copy of the library is read as any other text. */
export function textOf({ bytes, block, other }: Given, name: string, signal: AbortSignal | undefined): Text {
  if (bytes) return { length: bytes.length, read: ({ start, end }) => bytes.subarray(start, end) };
  if (block) return { length: block.length, read: (range) => extract(block, range) };
  const text = Object(other) as AsyncText;
  if (typeof text.length !== 'number' || typeof text.extract !== 'function') {
    throw notBytes(name, 'a string, a buffer, a view, an index, a pool or a document', other);
  }
  return { length: text.length, read: ({ start, end }) => text.extract(start, end, { signal }) };
}

/** A collection may come from another build of the library, so its code is reached through its document. */
async function partsOf({ other }: Given, options: LoadOptions): Promise<Parts | undefined> {
  const methods = Object(other) as Record<symbol, ((options: LoadOptions) => Promise<Parts[]>) | undefined>;
  return (await methods[Symbol.for('lzslice.parts')]?.(options))?.[0];
}

export async function sharedBy(a: Given, b: Given, signal: AbortSignal | undefined): Promise<Shared> {
  if (a.block && b.block) {
    const whole = (version: Version): Stretch => ({ version, start: 0, end: version.length, shift: 0 });
    const stretches = inOneStore(a.block, b.block)?.map(whole) as Shared['stretches'];
    return { prefix: a.block === b.block ? a.block.length : 0, stretches };
  }
  const [first, second] = [await partsOf(a, { signal }), await partsOf(b, { signal })];
  return (second && (await first?.sharedWith?.(second))) ?? { prefix: 0 };
}
