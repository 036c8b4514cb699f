// A FASTA file in a collection is a document for each record, which holds its bases, and one under the file's own name,
// which holds the layout. Their metadata tells them from other documents.

import { describe, LzsliceError } from '../base/errors.js';
import type { LoadOptions } from '../base/types.js';
import type { Collection } from '../collection/collection.js';
import type { DocumentInfo, Metadata } from '../collection/types.js';

type Described = { readonly metadata?: Metadata | undefined } | undefined;

/** The version of the format of layouts. */
export const LAYOUT_VERSION = '1';

export const isLayout = (document: Described): boolean => document?.metadata?.fastaLayout !== undefined;

/** For a record, the name of its file. */
export const fileOf = (document: Described): string | undefined =>
  isLayout(document) ? undefined : document?.metadata?.fastaFile;

/** For a record, the number of its first line in the layout. */
export const lineOf = (document: Described): number => Number(document?.metadata?.fastaLine);

export const layoutMetadata = (given: Metadata | undefined): Metadata => ({ ...given, fastaLayout: LAYOUT_VERSION });

export const recordMetadata = (file: string, line: number): Metadata => ({ fastaFile: file, fastaLine: `${line}` });

/** A whole name, for a message. */
export const quote = (name: string): string => JSON.stringify(name);

/** It may come from another build of the library. */
export function checkCollection(collection: Collection): void {
  if (typeof collection?.document === 'function') return;
  throw new LzsliceError('INVALID_INPUT', `expected a collection from openCollection, found ${describe(collection)}`);
}

/** For a name that is likely to be missing, for which `stat` would read the manifest again. */
export async function lookUp(
  collection: Collection,
  name: string,
  { signal }: LoadOptions = {},
): Promise<DocumentInfo | undefined> {
  const [first] = await collection.list({ prefix: name, limit: 1, signal });
  return first?.name === name ? first : undefined;
}
