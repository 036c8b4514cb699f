// What the tests of collections share.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';

/** Segments of a few kilobytes of prose. */
export const SMALL_SEGMENTS = { segmentBytes: 4096, threads: 1 };

export const documentsOf = (texts) => Object.entries(texts).map(([name, source]) => ({ name, source }));

export const text = (bytes) => Buffer.from(bytes).toString('latin1');

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lzslice-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A collection in memory, its files, and `open` for more readers and writers of it. */
export async function inMemory(texts = {}, options = SMALL_SEGMENTS) {
  const files = new Map();
  const open = (more) => openCollection(memoryStorage(files), { create: true, ...more });
  const collection = await open();
  await collection.add(documentsOf(texts), options);
  return { collection, files, open };
}

/** A read-only storage that notes the names it is asked for. */
export function watched(files) {
  const reads = [];
  async function read(name) {
    reads.push(name);
    return files.get(name);
  }
  return { reads, read };
}

/** A storage that calls `before` ahead of every write, removal and listing. */
export function intercepted(files, before) {
  const storage = memoryStorage(files);
  async function lock(options) {
    const writer = await storage.lock(options);
    const step =
      (method) =>
      async (...values) => {
        await before(method, ...values);
        return writer[method](...values);
      };
    return { ...writer, write: step('write'), remove: step('remove'), list: step('list') };
  }
  return { ...storage, lock };
}

/** Puts a copy back, as from a backup. */
export function restore(files, copy) {
  files.clear();
  for (const [name, bytes] of copy) files.set(name, bytes);
}

/** Makes every timeout a hundred times shorter, until the test ends. */
export function hurry() {
  const { setTimeout } = globalThis;
  vi.stubGlobal('setTimeout', (run, delay = 0) => setTimeout(run, delay / 100));
  onTestFinished(() => vi.unstubAllGlobals());
}

export const tailsIn = (names) => [...names].filter((name) => name.endsWith('.tail'));

export const segmentsIn = (names) => [...names].filter((name) => name.endsWith('.segment'));

export const sizeOf = (files) => [...files.values()].reduce((sum, bytes) => sum + bytes.length, 0);

export async function collect(iterable) {
  const all = [];
  for await (const item of iterable) all.push(item);
  return all;
}

/** Every document's text, by name. */
export async function contentsOf(collection) {
  const contents = {};
  for (const { name } of await collection.list()) contents[name] = text(await collection.extract(name));
  return contents;
}

/** `texts` are in the order of their addition. */
export function naiveSearch(texts, pattern) {
  const matches = [];
  for (const [name, content] of Object.entries(texts)) {
    for (let at = content.indexOf(pattern); at >= 0; at = content.indexOf(pattern, at + 1)) {
      matches.push({ name, position: at });
    }
  }
  return matches;
}
