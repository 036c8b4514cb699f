// What two texts are known to share from the way that they are stored.

import type { LoadOptions, Range } from '../base/types.js';
import type { Version } from '../grammar/version.js';
import type { Request, Text } from './request.js';

/** A range of a text that lies in a version, where its positions are `shift` greater. */
export interface Stretch extends Range {
  version: Version;
  shift: number;
}

export interface Shared {
  /** So many bytes at the start of both texts are equal. */
  prefix: number;
  /** One of each text, in one store. */
  stretches?: [Stretch, Stretch] | undefined;
  free?(): void;
}

/** What a diff needs of `DocumentParts`, in src/collection/read/parts.ts. */
interface Parts {
  sharedWith?(other: Parts): Promise<Shared>;
}

/** A collection may come from another build of the library, so its code is reached through its document. */
async function partsOf({ source }: Text, options: LoadOptions): Promise<Parts | undefined> {
  const methods = source as Record<symbol, ((options: LoadOptions) => Promise<Parts[]>) | undefined>;
  return (await methods[Symbol.for('lzslice.parts')]?.(options))?.[0];
}

const whole = (version: Version): Stretch => ({ version, start: 0, end: version.length, shift: 0 });

export async function sharedBy({ a, b, versions, signal }: Request): Promise<Shared> {
  if (a.source === b.source) return { prefix: a.length };
  if (versions) return { prefix: 0, stretches: [whole(versions[0]), whole(versions[1])] };
  const [first, second] = [await partsOf(a, { signal }), await partsOf(b, { signal })];
  return (second && (await first?.sharedWith?.(second))) ?? { prefix: 0 };
}
