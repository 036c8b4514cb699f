// The jobs of collection-worker.js, which BullMQ runs on a thread of their own. Each is harmless to run again.

import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { openCollection } from 'lzslice/collection';
import { download, locate } from './bucket.js';

/**
 * Every attempt builds in a new folder. One that was killed, or only seemed to be, leaves nothing that the next sees.
 * @param {import('./queue.js').Part} part
 */
async function build({ folder, names, scratch }) {
  const path = join(scratch, randomUUID());
  // This fails if the submitter has given up and removed `scratch`, where `create` would make it again.
  await mkdir(path);
  function* documents() {
    for (const name of names) yield { name, source: createReadStream(join(folder, name)) };
  }
  const collection = await openCollection(path, { create: true });
  await collection.add(documents(), { threads: 1 }).finally(() => collection.close());
  return path;
}

/**
 * Every attempt builds in the same place. A bucket has no lock that a dead one could hold, and its commit is all or nothing.
 * @param {import('./queue.js').UploadedPart} part
 */
async function buildUploaded(part) {
  const collection = await openCollection(locate(part.place), { create: true });
  try {
    if ((await collection.info()).documents === 0) await collection.add(download(part), { threads: 1 });
  } finally {
    await collection.close();
  }
  return part.place;
}

/** @param {import('./queue.js').Shard} shard */
async function search({ location, info, pattern, shard, limit }) {
  const collection = await openCollection(locate(location));
  try {
    const matches = [];
    for await (const match of collection.search(pattern, { shard, limit })) matches.push(match);
    // Shards of different states of a collection would overlap or leave gaps.
    if (isDeepStrictEqual(await collection.info(), info)) return matches;
    throw new Error('the collection changed during the search: run it again');
  } finally {
    await collection.close();
  }
}

/** @param {import('bullmq').SandboxedJob} job */
export default async function runJob({ name, data }) {
  if (name === 'build') return build(data);
  if (name === 'build-uploaded') return buildUploaded(data);
  if (name === 'search') return search(data);
  throw new Error(`there is no job named ${name}`);
}
