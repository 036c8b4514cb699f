// What reads of paged segments fetch, in bytes, requests and round trips.

import { buffer } from 'node:stream/consumers';
import { beforeAll, expect, test, vi } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { decompress, factorize } from '../../src/index.ts';
import { naiveMatches } from '../search/naive.js';
import { expectSameBytes, expectSameFactors, failure } from '../support/assertions.js';
import { join, prose, randomInts, utf8 } from '../support/texts.js';
import { forEachLeaf, pagesOf } from './paged-format.js';
import { inLines, logLines, metered, segmentRows } from './paged-support.js';
import { collect, inMemory, sizeOf, watched } from './support.js';

const MiB = 1024 * 1024;
const TEXT = join(logLines(6 * MiB), inLines(prose(12 * MiB)));
const ENDS = naiveMatches(TEXT, utf8('\n'));

/** The text in one segment, and in many. */
let one;
let many;
beforeAll(async () => {
  one = (await inMemory({ text: TEXT }, { threads: 1, segmentBytes: 32 * MiB })).files;
  many = (await inMemory({ text: TEXT }, { threads: 1, segmentBytes: MiB })).files;
  expect([(await segmentRows(one)).length, (await segmentRows(many)).length > 10]).toEqual([1, true]);
});

const STARTS = Array.from({ length: 12 }, (_, i) => 777 + i * 1_500_000);

/** The size of the manifest, the directory, and the pages that a range has bytes in. */
async function neededBytes(ranges) {
  const [{ file, directoryBytes }] = await segmentRows(one);
  const needed = ranges.map(() => new Set());
  let position = 0;
  forEachLeaf(pagesOf(one.get(file.name), directoryBytes), ({ length }, spans, leaves) => {
    for (const [i, [start, end]] of ranges.entries()) {
      if (position < end && start < position + length) needed[i].add(spans).add(leaves);
    }
    position += length;
  });
  return needed.map((pages) =>
    [...pages].reduce((sum, { size }) => sum + size, directoryBytes + one.get('manifest').length),
  );
}

const SHORT_CALLS = {
  extract: async (collection, start, part) =>
    expectSameBytes(await collection.extract('text', start, start + 1024), part),
  stream: async (collection, start, part) =>
    expectSameBytes(await buffer(collection.stream('text', start, start + 1024)), part),
  factorize: async (collection, start, part) =>
    expectSameFactors(await collection.factorize('text', start, start + 1024), factorize(part)),
  compress: async (collection, start, part) =>
    expectSameBytes(decompress(await collection.compress('text', start, start + 1024, { format: 'zstd' })), part),
  profile: async (collection, start, part) =>
    expect(await collection.profile('text', { start, end: start + 1024, window: 1024 })).toEqual(
      Uint32Array.of(factorize(part).count),
    ),
  search: async (collection, start, part) =>
    expect(await collect(collection.search(' ', { start, end: start + 1024 }))).toEqual(
      Array.from(naiveMatches(part, utf8(' ')), (at) => ({ name: 'text', position: start + at })),
    ),
};

test.each(Object.keys(SHORT_CALLS))('%s of 1 KiB fetches exactly its pages, in four round trips', async (name) => {
  const needed = await neededBytes(STARTS.map((start) => [start, start + 1024]));
  for (const [i, start] of STARTS.entries()) {
    const { collection, cost } = await metered(one);
    await SHORT_CALLS[name](collection, start, TEXT.subarray(start, start + 1024));
    expect(cost()).toMatchObject({ bytes: needed[i], rounds: 4 });
    expect(needed[i]).toBeLessThan(sizeOf(one) / 20);
  }
});

test('a line is found in its own segment alone, and the lines of a document are counted from the manifest', async () => {
  for (const number of [1, 5000, ENDS.length >> 1, ENDS.length]) {
    const { collection, cost, requests } = await metered(many);
    const document = await collection.document('text');
    expect([await document.countLines(), cost().requests]).toEqual([ENDS.length + 1, 1]);
    expect(await document.line(number)).toEqual({ number, start: (ENDS[number - 2] ?? -1) + 1, end: ENDS[number - 1] });
    expect(new Set(requests.map(({ name }) => name)).size).toBe(2);
    expect(cost().rounds).toBeLessThanOrEqual(4);
    expect(cost().requests).toBeLessThanOrEqual(5);
  }
});

test('a long read takes few requests and fetches nothing twice', async () => {
  const { collection, cost } = await metered(one);
  expectSameBytes(await buffer(collection.stream('text')), TEXT);
  expect(cost().bytes).toBe(sizeOf(one) - 4);
  expect(cost().requests).toBeLessThanOrEqual(12);
});

test('a stream reads ahead of its reader, but not far at first, and not past its end', async () => {
  const start = 8 * MiB;
  const [first, four, short] = await neededBytes([1, 4, 2].map((count) => [start, start + count * MiB]));
  for (const [end, expected] of [
    [undefined, four],
    [start + 2 * MiB, short],
  ]) {
    const { collection, cost } = await metered(one);
    await collection.stream('text', start, end).getReader().read();
    await vi.waitFor(() => expect(cost().bytes).toBeGreaterThanOrEqual(expected));
    expect(cost().bytes).toBeGreaterThan(first);
    expect(cost().bytes).toBeLessThan(1.2 * expected);
  }
});

test('cancelling a stream, or closing the collection, ends the requests that are ahead', async () => {
  for (const end of [(reader) => reader.cancel(), (_, collection) => collection.close()]) {
    const held = [];
    const hold = (request) => request.size > 600_000 && new Promise(() => held.push(request));
    const { collection } = await metered(one, {}, hold);
    const reader = collection.stream('text', 8 * MiB).getReader();
    await reader.read();
    await vi.waitFor(() => expect(held).toHaveLength(1));
    await end(reader, collection);
    await vi.waitFor(() => expect(held[0].signal.aborted).toBe(true));
  }
});

test('reads at the same time share their requests, and one that is aborted takes none from the others', async () => {
  const controller = new AbortController();
  const { collection, cost } = await metered(one, {}, ({ round }) => round === 4 && controller.abort('enough'));
  const start = 9 * MiB;
  const aborted = collection.extract('text', start, start + 9, { signal: controller.signal }).catch((reason) => reason);
  const reads = await Promise.all(Array.from({ length: 50 }, () => collection.extract('text', start, start + 9)));
  expect([await aborted, reads]).toEqual(['enough', Array(50).fill(TEXT.subarray(start, start + 9))]);
  expect(cost().requests).toBe(4);
});

test('a request that fails is made again by the next read, and a closed collection fails those under way', async () => {
  let react = ({ round }) => round === 4 && Promise.reject(new Error('no network'));
  const { collection } = await metered(one, {}, (request) => react(request));
  await expect(collection.extract('text', 0, 9)).rejects.toThrow('no network');
  react = () => {};
  expectSameBytes(await collection.extract('text', 0, 9), TEXT.subarray(0, 9));
  react = () => new Promise(() => collection.close());
  await expect(collection.extract('text', 9 * MiB, 9 * MiB + 9)).rejects.toThrow(failure('DISPOSED'));
});

test('a segment that is read all over comes whole, in fewer requests than it has pages', async () => {
  const { collection, cost } = await metered(one);
  const next = randomInts(1);
  for (let i = 0; i < 1500; i++) {
    const start = next(TEXT.length - 9);
    expectSameBytes(await collection.extract('text', start, start + 9), TEXT.subarray(start, start + 9));
  }
  const [{ file, directoryBytes }] = await segmentRows(one);
  expect(cost().bytes).toBeGreaterThanOrEqual(sizeOf(one) - 4);
  expect(cost().bytes).toBeLessThan(2 * sizeOf(one));
  expect(cost().requests).toBeLessThan(0.8 * pagesOf(one.get(file.name), directoryBytes).leaves.length);
});

test.each([
  ['is loaded whole after many queries', {}, true],
  ['stays in pages if its index would not fit the cache', { cacheBytes: 4 * MiB }, false],
])('a segment %s', async (_, options, isLoaded) => {
  const { collection, cost } = await metered(one, options);
  const expected = factorize(TEXT.subarray(0, 100)).count;
  for (let i = 0; i < 600; i++) {
    expect(await collection.countFactors('text', 0, 100)).toBe(expected);
    if (i === 100) expect(cost().requests).toBe(4);
  }
  expect(cost().bytes > sizeOf(one) / 2).toBe(isLoaded);
});

test('a search of everything fetches each segment in one request', async () => {
  const { collection, cost } = await metered(many);
  expect(await collect(collection.search('?'))).toEqual([]);
  const segments = (await segmentRows(many)).length;
  expect(cost().bytes).toBeLessThan(1.2 * sizeOf(many));
  expect(cost().requests).toBeLessThanOrEqual(1 + segments);
});

test('a storage without ranges is asked for a segment once', async () => {
  const storage = watched(one);
  const collection = await openCollection(storage, { cacheBytes: 0 });
  for (const start of STARTS) await SHORT_CALLS.extract(collection, start, TEXT.subarray(start, start + 1024));
  expect(await collect(collection.search('?'))).toEqual([]);
  expect(storage.reads).toHaveLength(2);
});
