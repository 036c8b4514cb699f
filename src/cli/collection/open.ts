// Opens the collection that an argument names, and finds the documents that other arguments do.

import {
  type Collection,
  type Document,
  type DocumentInfo,
  type OpenOptions,
  openCollection,
} from '../../collection.js';
import { fileOf, isLayout, lookUp } from '../../fasta/documents.js';
import { errorCode } from '../../node/system-errors.js';
import { blame, Failure } from '../failure.js';
import { expectText, realPath } from '../io/links.js';
import { type Original, statOf } from '../io/permissions.js';
import { isBucket, isUrl } from '../io/urls.js';

/** `originals` has the collection's folder, unless it is behind a URL. */
export type CollectionWork<T> = (collection: Collection, originals: Original[]) => Promise<T>;

async function open(where: string, options: OpenOptions): Promise<[Collection, Original[]]> {
  if (isBucket(where)) {
    const { bucketAt } = await import('./bucket.js');
    return [await openCollection(bucketAt(expectText(where)), options), []];
  }
  if (isUrl(where)) {
    if (!URL.canParse(where)) throw new Error('is not a valid URL; in a password, write / ? # as %2F %3F %23');
    return [await openCollection(expectText(where), options), []];
  }
  const path = expectText(realPath(where));
  const stats = statOf(path);
  if (!stats?.isDirectory()) throw new Failure(`${where}: is a file, expected the folder of a collection`);
  try {
    return [await openCollection(path, options), [{ name: where, stats }]];
  } catch (error) {
    if (options.create && errorCode(error) === 'INVALID_INPUT') {
      throw new Failure(`${where}: holds other files, so it cannot become a collection; name the collection first`);
    }
    if (errorCode(error) !== 'NOT_FOUND') throw error;
    throw new Failure(`${where}: is a folder, and not a collection; lzslice add makes one`);
  }
}

/** Opens it for the time of `work`, and puts its name to any error that has none. */
export async function withCollection<T>(where: string, options: OpenOptions, work: CollectionWork<T>): Promise<T> {
  try {
    const [collection, originals] = await open(where, options);
    try {
      return await work(collection, originals);
    } finally {
      await collection.close();
    }
  } catch (error) {
    throw blame(where, error);
  }
}

function noDocument(name: string): RangeError {
  return new RangeError(`has no document named ${name}; lzslice list shows those that it has`);
}

export async function expectDocument(collection: Collection, name: string): Promise<DocumentInfo> {
  const found = await collection.stat(name);
  if (found) return found;
  throw noDocument(name);
}

/** For a command that reads its text. */
export async function findDocument(collection: Collection, name: string): Promise<Document> {
  if (!isLayout(await expectDocument(collection, name))) return collection.document(name);
  throw new RangeError(`${name} is a FASTA file; name one of its records, or use lzslice restore`);
}

/** For a command that is about to write plain bytes under this name, which would break a FASTA file. */
export async function lookUpPlain(
  collection: Collection,
  name: string,
  signal?: AbortSignal,
): Promise<DocumentInfo | undefined> {
  const old = await lookUp(collection, name, { signal });
  const file = isLayout(old) ? name : fileOf(old);
  if (file === undefined) return old;
  const what = isLayout(old) ? 'was added as FASTA' : `is a record of ${file}`;
  throw new RangeError(`${name} ${what}; to change it, use add --fasta, or remove it first`);
}

/** As in tar, a name that is no document's stands for the folder of that name, and so for all documents in it. */
export async function expandNames(
  collection: Collection,
  names: readonly string[],
): Promise<Map<string, DocumentInfo>> {
  const all = new Map<string, DocumentInfo>();
  for (const given of names) {
    const exact = await collection.stat(given);
    const documents = exact ? [exact] : await collection.list({ prefix: given.replace(/\/?$/, '/') });
    if (documents.length === 0) throw noDocument(given);
    for (const document of documents) all.set(document.name, document);
  }
  return all;
}
