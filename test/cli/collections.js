// Makes and reads the collections that the command is tested on, through the library.

import { openCollection } from '../../src/collection.js';
import { folder } from './run.js';

/** A folder with the collection `c` of these documents. Each is a source, or `{ source, metadata }`. */
export async function withDocuments(documents, files = {}, options = {}) {
  const here = folder(files);
  const collection = await openCollection(here.path('c'), { create: true });
  await collection.add(
    Object.entries(documents).map(([name, given]) => (given.metadata ? { name, ...given } : { name, source: given })),
    { threads: 1, ...options },
  );
  await collection.close();
  return here;
}

export async function contents(path) {
  const collection = await openCollection(path);
  const all = {};
  for (const { name } of await collection.list()) all[name] = Buffer.from(await collection.extract(name)).toString();
  await collection.close();
  return all;
}
