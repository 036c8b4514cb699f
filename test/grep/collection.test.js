// A search of a collection: its documents, what it fetches, and what damage spoils.

import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { readDirectory, readSpanPage } from '../../src/collection/format/paged.js';
import { grep, grepCount } from '../../src/grep.js';
import { logLines, metered, mixture, segmentRows } from '../collection/paged-support.js';
import { inMemory, segmentsIn, sizeOf } from '../collection/support.js';
import { failure } from '../support/assertions.js';
import { randomBytes, randomInts, SEED } from '../support/texts.js';
import { collect, naiveGrep } from './naive.js';

const TEXTS = { 'b/one': 'x\nbanana\nba', empty: '', 'b/two': 'n\n\nban\n', a: 'urban\r\nx' };
const LOG = logLines(6_000_000);

const naiveIn = (names, ...search) =>
  names.flatMap((name) => naiveGrep(TEXTS[name], ...search).map((line) => ({ name, ...line })));

test('documents come as they are stored, and no line or context spans two', async () => {
  const { collection } = await inMemory(TEXTS);
  await collection.append('late', 'bandit');
  const late = { name: 'late', number: 1, start: 0, end: 6, text: 'bandit', matches: true };
  const options = { before: 1, after: 1 };
  expect(await collect(grep(collection, 'ban', options))).toEqual([
    ...naiveIn(Object.keys(TEXTS), 'ban', options),
    late,
  ]);
  expect(await collect(grep(collection, /n/, { prefix: 'b/', start: 3, end: 9 }))).toEqual(
    naiveIn(['b/one', 'b/two'], /n/, { start: 3, end: 9 }),
  );
  expect(await collect(grep(collection, 'x', { names: ['a', 'b/one'] }))).toEqual(naiveIn(['b/one', 'a'], 'x'));
  expect(await collect(grep(collection, 'ban', { limit: 2 }))).toEqual(naiveIn(['b/one', 'b/two'], 'ban'));
  expect([await grepCount(collection, ''), await grepCount(collection, '', { limit: 4 })]).toEqual([9, 4]);
  await expect(grepCount(collection, 'x', { names: 'gone' })).rejects.toEqual(failure('NOT_FOUND'));
  await collection.close();
  await expect(grepCount(collection, 'x')).rejects.toEqual(failure('DISPOSED'));
});

test('every kind of span gives the right lines, from the pages and from the loaded index', async () => {
  const text = mixture();
  const { files } = await inMemory({ text }, { threads: 1 });
  const document = await (await metered(files)).collection.document('text');
  for (const isLoaded of [false, true]) {
    if (isLoaded) await document.countMatches('one');
    for (const [pattern, options] of [
      [/^(abc)+a$|one l|\0{99}$/],
      [/7\d+1 [a-f]/, { start: 1_650_001, end: 4_830_005 }],
    ]) {
      const expected = naiveGrep(text, pattern, options);
      deepStrictEqual(await collect(grep(document, pattern, options)), expected);
      expect(await grepCount(document, pattern, options)).toBe(expected.length);
    }
  }
});

test('needles are found wherever the leaves and the spans are cut', async () => {
  const next = randomInts(SEED);
  // Short stretches in any order make many seams, and most lines take several spans.
  const stock = Array.from({ length: 3000 }, (_, i) =>
    randomBytes(40 + next(200), 26, i).map((byte) => (next(300) ? 97 + byte : 10)),
  );
  const text = Buffer.concat(Array.from({ length: 9000 }, () => stock[next(stock.length)]));
  const [first, second] = [text.subarray(0, 700_001), text.subarray(700_001)];
  const { files } = await inMemory({ noise: randomBytes(500_000), first, second }, { threads: 1 });
  const { collection } = await metered(files);
  const [segment] = await segmentRows(files);
  const file = files.get(segment.file.name);
  const directory = readDirectory(file, file.length, segment);
  const { leafPages, offsets } = directory;
  const { positions } = readSpanPage(directory, leafPages, file.subarray(offsets[leafPages], offsets[leafPages + 1]));
  const seams = Array.from(positions, (position) => position - 500_000).filter(
    (seam) => seam > 9 && seam < text.length - 9,
  );
  /** It crosses a seam, so that often no page of leaves has it. */
  function needle() {
    const seam = seams[next(seams.length)];
    return text.toString('latin1', seam - 1 - next(7), seam + 1 + next(7)).replaceAll('\n', 'n');
  }
  for (let i = 0; i < Number(process.env.FUZZ_CASES ?? 60); i++) {
    const [a, b] = [needle(), needle()];
    const patterns = [a, [a, b], new RegExp(`^.*${a}.*[a-m]$`, 'i'), new RegExp(`(${a}|${b})+.{70}|${a}$`)][i % 4];
    const options = { all: i % 8 === 1, before: next(2), after: next(2) };
    const expected = Object.entries({ first, second }).flatMap(([name, source]) =>
      naiveGrep(source, patterns, options).map((line) => ({ name, ...line })),
    );
    deepStrictEqual(await collect(grep(collection, patterns, { ...options, names: ['first', 'second'] })), expected);
  }
});

test('a limit, or leaving the loop, stops the fetching, and a whole search fetches each byte once', async () => {
  const { files } = await inMemory({ log: logLines(20_000_000) }, { segmentBytes: 2_000_000, threads: 1 });
  expect(segmentsIn(files.keys()).length).toBeGreaterThan(2);
  async function fetched(search) {
    const { collection, cost } = await metered(files);
    await search(collection);
    return cost().bytes / sizeOf(files);
  }
  expect(await fetched((collection) => collect(grep(collection, /\d{9}/, { limit: 3 })))).toBeLessThan(1 / 10);
  expect(await fetched((collection) => grepCount(collection, /\d{9}/, { limit: 3 }))).toBeLessThan(1 / 10);
  const leave = async (collection) => {
    for await (const _ of grep(collection, /\d{9}/)) break;
  };
  expect(await fetched(leave)).toBeLessThan(1 / 4);
  expect(await fetched((collection) => grepCount(collection, /x{9}/))).toBeLessThanOrEqual(1);
});

test.each(['leaves', 'spans'])('a damaged page of %s spoils only the lines that need it', async (kind) => {
  const { files } = await inMemory({ log: LOG, last: '12345' }, { threads: 1 });
  const [segment] = await segmentRows(files);
  const file = files.get(segment.file.name).slice();
  const { offsets, leafPages } = readDirectory(file, file.length, segment);
  file[offsets[kind === 'leaves' ? leafPages - 3 : leafPages + 1] + 20] ^= 1;
  const { collection, requests } = await metered(new Map(files).set(segment.file.name, file));
  await expect(grepCount(collection, '1234')).rejects.toEqual(failure('CORRUPT_DATA'));
  const told = [];
  const found = await collect(grep(collection, '1234', { onError: (error, name) => told.push([error.code, name]) }));
  expect(told).toEqual([['CORRUPT_DATA', 'log']]);
  expect(requests.length).toBeLessThan(40);
  expect(found.pop()).toMatchObject({ name: 'last', number: 1, text: '12345' });
  const all = naiveGrep(LOG, '1234');
  const intact = [];
  for (const line of all) {
    if (await collection.extract('log', Math.max(0, line.start - 1), line.end + 1).catch(() => false))
      intact.push(line);
  }
  expect([intact.length > 10, intact.length < all.length]).toEqual([true, true]);
  const whole = found.filter(({ start, end }) => intact.some((line) => line.start === start && line.end === end));
  expect(whole.map(({ text }) => text)).toEqual(intact.map(({ text }) => text));
  expect([found[0].number, found.at(-1).number]).toEqual([all[0].number, Number.NaN]);
});

test('a document that is replaced before its turn gives way to its successor', async () => {
  const texts = { first: 'x\n', filler: logLines(40_000), second: logLines(40_000, 2), third: logLines(40_000, 3) };
  const { collection, files } = await inMemory(texts);
  const lines = grep((await metered(files, { cacheBytes: 0 })).collection, /^x$/);
  expect((await lines.next()).value.name).toBe('first');
  await collection.add([{ name: 'second', source: 'new\nx\n' }]);
  await collection.remove('third');
  await collection.reclaim();
  expect(await collect(lines)).toEqual([{ name: 'second', number: 2, start: 4, end: 5, text: 'x', matches: true }]);
});
