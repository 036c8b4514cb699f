// Adds a folder's files to a collection. Workers build its parts as small collections, and one merge commits them all.

import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { openCollection } from 'lzslice/collection';
import { deletePart, isBucket, locate, upload } from './bucket.js';
import { COLLECTION_QUEUE } from './queue.js';
import { runJobs } from './run-jobs.js';
import { arePositiveIntegers, fail, printable, usage } from './terminal.js';

/** The names of a part's files travel through Redis. */
const PART_FILES = 10_000;

const [source, target, partBytes = 256 * 1024 * 1024] = process.argv.slice(2);
if (!source || !target || !arePositiveIntegers(Number(partBytes)))
  usage('node build.js FOLDER COLLECTION [PART_BYTES]');

/**
 * The files below `folder`, sorted so that a part holds neighbours, which tend to share their repeats.
 * @param {string} folder
 * @param {string} collection The collection's path. If that is inside the folder, it and its parts are left out.
 * @returns {AsyncGenerator<{ name: string, size: number }>}
 */
async function* walk(folder, collection, prefix = '') {
  const entries = await readdir(join(folder, prefix), { withFileTypes: true, encoding: 'buffer' });
  for (const entry of entries.sort((a, b) => Buffer.compare(a.name, b.name))) {
    const name = prefix + entry.name;
    const path = join(folder, name);
    if (path === collection || path.startsWith(`${collection}.parts-`)) continue;
    if (!isUtf8(entry.name)) console.error(`skipped ${printable(name)}: its name is not UTF-8`);
    else if (entry.isDirectory()) yield* walk(folder, collection, `${name}/`);
    else if (entry.isFile()) yield { name, size: (await stat(path)).size };
    else console.error(`skipped ${printable(name)}: not a regular file`);
  }
}

/** @param {AsyncIterable<{ name: string, size: number }>} files */
async function divide(files) {
  /** @type {{ names: string[], size: number }[]} */
  const parts = [];
  for await (const { name, size } of files) {
    const last = parts.at(-1);
    if (last && last.size + size <= Number(partBytes) && last.names.length < PART_FILES) {
      last.names.push(name);
      last.size += size;
    } else parts.push({ names: [name], size });
  }
  return parts;
}

/**
 * Runs `work` with a signal that SIGINT and SIGTERM abort.
 * @template T
 * @param {(signal: AbortSignal) => Promise<T>} work
 */
async function interruptibly(work) {
  const controller = new AbortController();
  /** @param {string} name */
  const stop = (name) => controller.abort(new Error(`stopped by ${name}`));
  process.once('SIGINT', stop).once('SIGTERM', stop);
  return work(controller.signal).finally(() => process.off('SIGINT', stop).off('SIGTERM', stop));
}

/**
 * Has workers build the parts, and commits them all.
 * @param {import('lzslice/collection').Collection} collection
 * @param {string} job
 * @param {unknown[]} parts
 */
async function buildAndMerge(collection, job, parts) {
  /** @type {import('lzslice/collection').Location[]} */
  const built = [];
  for await (const part of runJobs(COLLECTION_QUEUE, job, parts)) built.push(locate(part));
  const { documents, length } = await interruptibly((signal) => collection.merge(built, { signal }));
  console.log(`added ${documents} documents, ${length} bytes, from ${built.length} parts`);
}

/**
 * @param {import('lzslice/collection').Collection} collection
 * @param {string} path The collection's.
 * @param {string} folder
 */
async function addOnSharedDisk(collection, path, folder) {
  const scratch = `${path}.parts-${randomUUID()}`;
  /** @type {import('./queue.js').Part[]} */
  const parts = (await divide(walk(folder, path))).map(({ names }) => ({ folder, names, scratch }));
  await mkdir(scratch);
  await buildAndMerge(collection, 'build', parts).finally(() =>
    rm(scratch, { recursive: true, force: true, maxRetries: 3 }),
  );
}

/**
 * @param {import('lzslice/collection').Collection} collection
 * @param {string} url The collection's.
 * @param {string} folder
 */
async function addInBucket(collection, url, folder) {
  const scratch = `${url.replace(/\/+$/, '')}/parts-${randomUUID()}`;
  const divided = await divide(walk(folder, url));
  /** @type {import('./queue.js').UploadedPart[]} */
  const parts = [];
  try {
    for (const [i, { names }] of divided.entries()) {
      parts.push(await interruptibly((signal) => upload(folder, names, `${scratch}/${i}`, signal)));
    }
    await buildAndMerge(collection, 'build-uploaded', parts);
  } finally {
    for (const i of divided.slice(0, parts.length + 1).keys()) await deletePart(`${scratch}/${i}`);
  }
}

try {
  const folder = await realpath(source);
  const collection = await openCollection(locate(target), { create: true });
  const adding = isBucket(target)
    ? addInBucket(collection, target, folder)
    : addOnSharedDisk(collection, await realpath(target), folder);
  await adding.finally(() => collection.close());
} catch (error) {
  fail(/** @type {Error} */ (error));
}
