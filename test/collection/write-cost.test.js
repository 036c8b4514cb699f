// What a change costs, in the bytes and the files that it reads and writes.

import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { prose, randomBytes, revisions } from '../support/texts.js';
import { contentsOf, documentsOf, inMemory, intercepted, segmentsIn, sizeOf, tailsIn, text } from './support.js';

const KiB = 1024;

async function metered(files = new Map()) {
  const meter = { written: 0, commits: 0, listings: 0, mostFiles: 0, touched: [] };
  const storage = intercepted(files, (method, name, bytes) => {
    meter.touched.push(name);
    meter.written += bytes?.length ?? 0;
    meter.commits += Number(name === 'manifest');
    meter.listings += Number(method === 'list');
    meter.mostFiles = Math.max(meter.mostFiles, files.size);
  });
  const read = (name) => meter.touched.push(name) && storage.read(name);
  return { collection: await openCollection({ ...storage, read }, { create: true }), meter, files };
}

const hash = (i) => createHash('sha512').update(`${i}`).digest('hex');

describe('a long run writes at most 3 times its bytes and 16 KiB a commit, in under 100 files', () => {
  const words = prose(4_000_000);
  const noise = randomBytes(4_000_000);
  const cut = (pool, size) => (i) => pool.subarray(i * size, (i + 1) * size);

  test.each([
    ['single bytes', 1500, cut(noise, 1)],
    ['lines of prose', 1500, cut(words, 600)],
    ['noise that just fits the manifest', 700, cut(noise, 5500)],
    ['noise that fills a tail each time', 300, cut(noise, 13_000)],
    ['noise that is just too long to be small', 28, cut(noise, 140_000)],
    ['prose that is just too long to be small', 28, cut(words, 140_000)],
  ])('appending %s', async (_, count, bytesAt) => {
    const { collection, meter } = await metered();
    for (let i = 0; i < count; i++) await collection.append(`log ${i % 3}`, bytesAt(i));
    const { length } = await collection.verify();
    await collection.close();
    expect(length).toBe(count * bytesAt(0).length);
    expect(meter.written).toBeLessThan(3 * length + 16 * KiB * count);
    expect(meter.mostFiles).toBeLessThan(100);
  });

  test.each([0.3, 0.55, 0.62])('appending noise of %d times all that is stored', async (part) => {
    const { collection, meter, files } = await metered((await inMemory({ log: cut(noise, 300_000)(0) }, {})).files);
    let [length, commits] = [300_000, 0];
    for (; length < 1_500_000; commits++) {
      ({ length } = await collection.append('log', noise.subarray(length, length + Math.floor(part * sizeOf(files)))));
    }
    await collection.close();
    expect(meter.written).toBeLessThan(3 * (length - 300_000) + 16 * KiB * commits);
  });

  test('adding small documents with scattered names among many others', async () => {
    const many = Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [hash(i), `${i}`]));
    const { collection, meter, files } = await metered((await inMemory(many, {})).files);
    const before = files.size;
    for (let i = 0; i < 1500; i++) await collection.add([{ name: hash(-1 - i), source: cut(noise, 20)(i) }]);
    await collection.close();
    expect(meter.written).toBeLessThan(1500 * (3 * 20 + 16 * KiB));
    expect(meter.mostFiles - before).toBeLessThan(200);
  });
});

test('a small change neither reads nor writes a segment, and only the first looks for leftovers', async () => {
  const { collection, meter } = await metered((await inMemory({ log: prose(500_000), other: 'x' }, {})).files);
  for (let i = 0; i < 20; i++) await collection.append('log', 'a line\n');
  await collection.add(documentsOf({ new: 'one' }));
  await collection.remove('other');
  expect(new Set(meter.touched)).toEqual(new Set(['manifest', undefined]));
  expect(meter).toMatchObject({ commits: 22, listings: 1 });
});

test('a release nearly as large as the last segment joins it at once, and shares its repeats', async () => {
  const release = randomBytes(500_000);
  const { collection, files } = await inMemory({ v1: release }, {});
  await collection.add(documentsOf({ v2: release.subarray(100_000) }));
  expect(sizeOf(files)).toBeLessThan(1.1 * release.length);
});

test('revisions that are added one by one are packed as they go, and stay small', async () => {
  const history = revisions(8_000_000, 40_000);
  const versions = Array.from({ length: 200 }, (_, i) => ({
    name: `v${i}`,
    source: history.subarray(40_000 * i, 40_000 * (i + 1)),
  }));
  const { collection, files } = await inMemory();
  let most = 0;
  for (const version of versions) {
    await collection.add([version]);
    most = Math.max(most, sizeOf(files));
  }
  const bulk = await inMemory();
  await bulk.collection.add(versions);
  expect(most).toBeLessThan(256_000);
  expect((await collection.reclaim()).storedBytes).toBeLessThan(1.1 * sizeOf(bulk.files));
});

describe('packing', () => {
  /** Appends until a packing has begun, which is held up as it loads the last segment. */
  async function heldUp() {
    const { files } = await inMemory({ log: prose(3000) }, {});
    await (await openCollection(memoryStorage(files))).reclaim();
    const storage = memoryStorage(files);
    let release;
    async function read(name) {
      if (name.endsWith('.segment') && !release)
        await new Promise((resolve) => {
          release = resolve;
        });
      return storage.read(name);
    }
    const collection = await openCollection({ ...storage, read });
    let log = text(prose(3000));
    for (let seed = 1; !release; seed++) {
      await collection.append('log', randomBytes(14_000, 256, seed));
      log += text(randomBytes(14_000, 256, seed));
    }
    return { collection, files, log, release, open: () => openCollection(storage) };
  }

  test('does not hold up appends, writes nothing on its own, and is installed by closing', async () => {
    const { collection, files, log, release, open } = await heldUp();
    await collection.append('log', 'later');
    await collection.append('new', 'one');
    const before = new Map(files);
    release();
    await new Promise((resolve) => setTimeout(resolve, 200));
    expect(files).toEqual(before);
    await collection.close();
    expect(tailsIn(files.keys()).length).toBeLessThan(tailsIn(before.keys()).length / 2);
    expect(await contentsOf(await open())).toEqual({ log: `${log}later`, new: 'one' });
  });

  test.each([
    ['replaced', (c) => c.add(documentsOf({ log: 'new' })), { log: 'new' }],
    ['removed', (c) => c.remove('log'), {}],
  ])('does not bring back a document that was %s meanwhile', async (_, change, after) => {
    const { collection, release, open } = await heldUp();
    await change(collection);
    release();
    await collection.close();
    expect(await contentsOf(await open())).toEqual(after);
    await (await open()).verify();
  });

  test('is dropped if another writer has changed the collection', async () => {
    const { collection, log, release, open } = await heldUp();
    await (await open()).append('log', prose(200_000));
    release();
    await collection.close();
    expect(await contentsOf(await open())).toEqual({ log: log + text(prose(200_000)) });
  });

  test('also happens among writers that never close', async () => {
    const { files, open } = await inMemory();
    for (let i = 0; i < 40; i++) await (await open()).append('log', randomBytes(14_000, 256, i));
    expect(segmentsIn(files.keys())).not.toEqual([]);
    expect(tailsIn(files.keys()).length).toBeLessThan(30);
  });
});

test('reclaiming joins small segments, and then finds nothing to do', async () => {
  const texts = { a: text(prose(300_000)) };
  const { files } = await inMemory(texts, { segmentBytes: 100_000, threads: 1 });
  const { collection, meter } = await metered(files);
  expect(segmentsIn(files.keys()).length).toBeGreaterThan(2);
  expect(await collection.reclaim({ segmentBytes: 1_200_000 })).toMatchObject({ segments: 1 });
  await collection.reclaim();
  expect([meter.commits, await contentsOf(collection)]).toEqual([1, texts]);
});
