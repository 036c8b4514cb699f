// The Web Worker of one folder, or of one edited file: it holds the files as the documents of a collection.

import { type Collection, memoryStorage, openCollection, opfsStorage } from 'lzslice/collection';
import type { FolderMethods, NamedFile } from '../protocol.js';
import { compareDocuments } from './compare.js';
import { searchDocuments } from './documents.js';
import { onProgress, serve } from './serve.js';

/** The old versions of edited documents are freed once they outweigh both this and the documents. */
const MIN_RECLAIMED = 1024 * 1024;

let collection: Collection;

/** Leaves out the files that cannot be read. */
async function add(documents: NamedFile[]): ReturnType<FolderMethods['add']> {
  const skipped: string[] = [];
  await collection.add(documents, { onProgress, onError: (_, name) => skipped.push(name) });
  const info = await collection.info();
  const isWasteful = info.removedLength > Math.max(info.length, MIN_RECLAIMED);
  // The documents are in, even if there is no room to reclaim.
  return { ...(isWasteful ? await collection.reclaim().catch(() => info) : info), skipped };
}

/** A `Response` would make the Blob too, but hides why a stream has failed. */
async function read(name: string): Promise<Blob> {
  const parts: Blob[] = [];
  await (collection.stream(name) as ReadableStream<BlobPart>).pipeTo(
    new WritableStream({ write: (chunk) => void parts.push(new Blob([chunk])) }),
  );
  return new Blob(parts);
}

serve<FolderMethods>({
  async open({ path, create }) {
    collection = await openCollection(path === undefined ? memoryStorage() : opfsStorage(path), { create });
    return collection.info();
  },
  add,
  list: async () => (await collection.list()).map(({ name }) => name),
  read,
  compare: (names) => compareDocuments(collection, names),
  search: (search) => searchDocuments(collection, search),
});
