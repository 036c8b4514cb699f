// Paged segments: their answers, their two forms, and damage to a page.

import { beforeAll, describe, expect, test } from 'vitest';
import { loadSegment } from '../../src/collection/read/load-segment.ts';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { buildIndex, decompress, factorize } from '../../src/index.ts';
import { naiveMatches } from '../search/naive.js';
import { expectSameBytes, expectSameFactors, failure } from '../support/assertions.js';
import { fibonacci, join, padded, periodic, prose, randomInts, revisions, utf8 } from '../support/texts.js';
import { forEachLeaf, numbersOf, pagesOf, textOfPages } from './paged-format.js';
import { inLines, logLines, mixture, segmentRows } from './paged-support.js';
import { collect, inMemory, segmentsIn, sizeOf } from './support.js';

const TEXT = mixture();
const ONE_THREAD = { threads: 1 };

const formsOf = async (files) => (await segmentRows(files)).map((row) => (row.directoryBytes > 0 ? 'paged' : 'whole'));

let sound;
let row;
let pages;
beforeAll(async () => {
  sound = (await inMemory({ text: TEXT }, ONE_THREAD)).files;
  [row] = await segmentRows(sound);
  pages = pagesOf(sound.get(row.file.name), row.directoryBytes);
});

test('the file is as the docs specify, with every kind of span and both sizes of page', () => {
  expectSameBytes(textOfPages(pages), TEXT);
  const codes = pages.spans.flatMap(({ content }) => numbersOf(content).filter((_, i) => i % 3 === 0));
  expect(new Set(codes.map((code) => code && 1 + ((code - 1) % 3)))).toEqual(new Set([0, 1, 2, 3]));
  expect(pages.leaves.map(({ count }) => count)).toEqual(expect.arrayContaining([512, 2048]));
  expect(pages.spans.length).toBeGreaterThan(2);
});

test.each([
  ['a mixture', TEXT],
  ['runs of every length', join(prose(900_000), padded(3_000_000, 700))],
  ['more leaves than one page of spans may have', join(...Array(12).fill(prose(900_000)))],
  ['a text that starts and ends with a run', join(new Uint8Array(9000), prose(900_000), periodic(9000, 'xy'))],
])('%s loads as the grammar that a build gives', async (_, text) => {
  const { files } = await inMemory({ text }, ONE_THREAD);
  const [segment] = await segmentRows(files);
  expect(segment.directoryBytes).toBeGreaterThan(0);
  expectSameBytes((await loadSegment(files.get(segment.file.name), segment)).save(), (await buildIndex(text)).save());
});

test('a segment with more leaves than a chunk holds is loaded with them compressed', async () => {
  const text = prose(20_000_000);
  const { files, open } = await inMemory({ text }, { ...ONE_THREAD, segmentBytes: 2 ** 26 });
  const [segment, ...others] = await segmentRows(files);
  const index = await loadSegment(files.get(segment.file.name), segment);
  expect([others, index.byteLength < text.length]).toEqual([[], true]);
  expectSameBytes(index.extract(), text);
  expectSameBytes(await (await open({ cacheBytes: 0 })).extract('text'), text);
});

test('the pages depend on the text alone', async () => {
  const { collection, files } = await inMemory({ removed: prose(50_000, 9), text: TEXT }, ONE_THREAD);
  await collection.remove('removed');
  await collection.reclaim();
  expectSameBytes(files.get(segmentsIn(files.keys())[0]), sound.get(row.file.name));
});

test('ranges and lines are right on both sides of the end of every page, and all over the text', async () => {
  const document = await (await openCollection(memoryStorage(sound))).document('text');
  const ends = naiveMatches(TEXT, utf8('\n'));
  const next = randomInts(5);
  const places = Array.from({ length: 1500 }, () => next(TEXT.length));
  let [position, previous] = [0, []];
  forEachLeaf(pages, ({ length }, ...at) => {
    if (at[0] !== previous[0] || (at[1] !== previous[1] && position < 1_500_000)) places.push(position, position + 1);
    [position, previous] = [position + length, at];
  });
  for (const place of [...places, TEXT.length]) {
    const [start, end] = [Math.max(0, place - next(2 ** next(14))), Math.min(TEXT.length, place + next(2 ** next(14)))];
    expectSameBytes(await document.extract(start, end), TEXT.subarray(start, end));
    const before = ends.findLastIndex((end) => end < place) + 1;
    const line = { number: before + 1, start: (ends[before - 1] ?? -1) + 1, end: ends[before] ?? TEXT.length };
    expect([await document.lineAt(place), await document.line(line.number)]).toEqual([line, line]);
  }
});

describe('the form of a segment', () => {
  test.each([
    ['a small one', prose(300_000), 'whole'],
    ['a long text with a small grammar', revisions(8_000_000, 30_000), 'whole'],
    ['one whose spans would dwarf its grammar', join(prose(900_000), fibonacci(2 ** 28)), 'whole'],
    ['a large one', prose(900_000), 'paged'],
  ])('is chosen for %s', async (_, text, form) => {
    expect(await formsOf((await inMemory({ text }, ONE_THREAD)).files)).toEqual([form]);
  });

  test('is whole for an archive, which is smaller, and reclaim converts only when it is told to', async () => {
    const texts = { a: prose(3_000_000), b: prose(200_000, 2) };
    const { collection, files } = await inMemory(texts, { ...ONE_THREAD, paged: false, segmentBytes: 2 ** 21 });
    const archived = sizeOf(files);
    const reclaim = async (options) => {
      await collection.reclaim({ segmentBytes: 2 ** 21, ...options });
      await collection.verify();
      expectSameBytes(await collection.extract('a'), texts.a);
      return formsOf(files);
    };
    expect(await reclaim({ paged: true })).toEqual(['paged', 'paged']);
    expect(sizeOf(files)).toBeGreaterThan(archived);
    const names = segmentsIn(files.keys());
    for (const paged of [undefined, true]) await reclaim({ paged });
    expect(segmentsIn(files.keys())).toEqual(names);
    expect(await reclaim({ paged: false })).toEqual(['whole', 'whole']);
    await collection.remove('b');
    expect(await reclaim()).toEqual(['whole', 'whole']);
  });

  test('stays as it is in a merge, and a paged one takes more text', async () => {
    const parts = [await inMemory({ a: prose(900_000) }, ONE_THREAD), await inMemory({ text: TEXT }, ONE_THREAD)];
    const { collection, files } = await inMemory();
    await collection.merge(parts.map((part) => memoryStorage(part.files)));
    const more = logLines(4_000_000, 7);
    await collection.append('text', more, ONE_THREAD);
    expect(new Set(await formsOf(files))).toEqual(new Set(['paged']));
    expect((await collection.verify()).segments).toBeLessThanOrEqual(2);
    expectSameBytes(await collection.extract('text'), join(TEXT, more));
  });

  test('is asked for by a boolean', async () => {
    const { collection } = await inMemory();
    await expect(collection.reclaim({ paged: 'no' })).rejects.toThrow(failure('INVALID_OPTION', /paged/));
  });
});

describe('a damaged page', () => {
  const TEXTS = Object.fromEntries([1, 2, 3, 4].map((seed) => [`d${seed}`, inLines(prose(700_000, seed))]));

  /** The page lies in the middle of d2. */
  async function damaged() {
    const stored = await inMemory(TEXTS, ONE_THREAD);
    const [{ file, directoryBytes }] = await segmentRows(stored.files);
    const bytes = stored.files.get(file.name);
    const parts = pagesOf(bytes, directoryBytes);
    let [position, page, range] = [0];
    forEachLeaf(parts, ({ length }, _, of) => {
      if (position <= 1_050_000) page = of;
      position += length;
    });
    position = -700_000;
    forEachLeaf(parts, ({ length }, _, of) => {
      if (of === page) range = { start: range?.start ?? position, end: position + length };
      position += length;
    });
    stored.files.set(file.name, bytes.with(page.offset + 100, bytes[page.offset + 100] ^ 1));
    const error = failure('CORRUPT_DATA', new RegExp(file.name));
    return { ...stored, reader: await stored.open(), range, error, name: file.name, bytes };
  }

  test.each([
    ['ranges', (storage) => storage],
    ['whole files', ({ read }) => ({ read })],
  ])('spoils only the reads that need it, in a storage of %s', async (_, wrap) => {
    const { files, range, error } = await damaged();
    const reader = await openCollection(wrap(memoryStorage(files)));
    for (const at of [range.start, range.end - 1])
      await expect(reader.extract('d2', at, at + 1)).rejects.toThrow(error);
    expectSameBytes(await reader.extract('d2', 0, range.start), TEXTS.d2.subarray(0, range.start));
    expectSameBytes(await reader.extract('d2', range.end), TEXTS.d2.subarray(range.end));
    for (const name of ['d1', 'd3', 'd4']) {
      expectSameFactors(await reader.factorize(name), factorize(TEXTS[name]));
      expectSameBytes(decompress(await reader.compress(name, 0, undefined, { format: 'zstd' })), TEXTS[name]);
      expect(await (await reader.document(name)).countMatches('e\n')).toBe(
        naiveMatches(TEXTS[name], utf8('e\n')).length,
      );
    }
    await expect(reader.factorize('d2')).rejects.toThrow(error);
  });

  test('is passed over by a search that has onError', async () => {
    const { reader, error } = await damaged();
    const told = [];
    const matches = await collect(reader.search('e\n', { onError: (...fault) => told.push(fault) }));
    expect(told).toEqual([[error, 'd2']]);
    const expected = ['d1', 'd3', 'd4'].flatMap((name) =>
      Array.from(naiveMatches(TEXTS[name], utf8('e\n')), (position) => ({ name, position })),
    );
    expect(expected.length).toBeGreaterThan(3);
    expect(matches.filter(({ name }) => name !== 'd2')).toEqual(expected);
  });

  test('is read again once the file is mended', async () => {
    const { reader, files, name, bytes, error } = await damaged();
    await expect(reader.extract('d2')).rejects.toThrow(error);
    files.set(name, bytes);
    expectSameBytes(await reader.extract('d2'), TEXTS.d2);
  });

  test('is named by verify with its documents, and goes when those are removed and reclaimed', async () => {
    const { reader, name, error } = await damaged();
    await expect(reader.verify()).rejects.toMatchObject({ problems: [{ file: name, documents: ['d2'] }] });
    await expect(reader.reclaim({ paged: false })).rejects.toThrow(error);
    await reader.remove('d2');
    await reader.reclaim();
    expect((await reader.verify()).documents).toBe(3);
    expectSameBytes(await reader.extract('d3'), TEXTS.d3);
  });

  test.each([
    ['is missing', () => undefined],
    ['is truncated', (bytes) => bytes.subarray(0, 50)],
    ['is truncated', (bytes) => bytes.subarray(0, -300)],
    ['checksum', (bytes) => bytes.with(20, bytes[20] ^ 1)],
  ])('a file of which the message says "%s" spoils all its documents', async (fault, spoil) => {
    const { reader, files, name, bytes } = await damaged();
    files.set(name, spoil(bytes));
    await expect(reader.extract('d1', 0, 1)).rejects.toThrow(failure('CORRUPT_DATA', new RegExp(`${name}.*${fault}`)));
    await expect(reader.verify()).rejects.toMatchObject({ problems: [{ file: name, documents: Object.keys(TEXTS) }] });
  });
});

test('a stream goes on in the new files when a reclaiming deletes its own', async () => {
  const { collection, open } = await inMemory({ removed: prose(50_000, 9), text: TEXT }, ONE_THREAD);
  const reader = (await open()).stream('text').getReader();
  const chunks = [(await reader.read()).value];
  await collection.remove('removed');
  await collection.reclaim();
  for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
  expectSameBytes(join(...chunks), TEXT);
});
