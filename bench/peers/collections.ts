// A collection in a folder as a store: this checkout's, and that of lzslice 0.2.0, which cannot append.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Collection, openCollection } from 'lzslice/collection';
import { inTurn } from '../setup.js';
import type { Store } from './store.js';

function storeOf(collection: Collection): Store {
  return {
    add: (name, source) => collection.add([{ name, source }]),
    read: (name) => collection.extract(name),
    reclaim: () => collection.reclaim(),
    close: () => collection.close(),
  };
}

export async function openOurs(folder: string): Promise<Store> {
  const collection = await openCollection(folder, { create: true });
  return { ...storeOf(collection), append: (name, bytes) => collection.append(name, bytes) };
}

/** The `openCollection` of a built checkout. */
export async function previousCollections(checkout: string): Promise<typeof openCollection> {
  return (await import(pathToFileURL(join(checkout, 'build/esm/collection.js')).href)).openCollection;
}

/** `checkout` is built. Each append is a new document, whose name has a number after that of the one it extends. */
export async function openPrevious(checkout: string, folder: string): Promise<Store> {
  const collection = await (await previousCollections(checkout))(folder, { create: true });
  let { documents } = await collection.info();
  const store = storeOf(collection);
  const write = (name: string, bytes: Buffer): unknown =>
    store.add(`${name}/${`${documents++}`.padStart(6, '0')}`, bytes);
  async function read(name: string): Promise<Buffer> {
    const parts = await collection.list({ prefix: `${name}/` });
    return Buffer.concat(await inTurn(parts, (part) => collection.extract(part.name)));
  }
  return { ...store, add: write, append: write, read };
}
