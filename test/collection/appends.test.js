import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { failure } from '../support/assertions.js';
import { prose, randomBytes, randomInts, utf8 } from '../support/texts.js';
import {
  collect,
  contentsOf,
  documentsOf,
  inMemory,
  intercepted,
  naiveSearch,
  segmentsIn,
  tailsIn,
  text,
} from './support.js';

/** Changes of under 512 bytes are small, and at most 16 KiB of them wait in tails. */
const OFTEN = { segmentBytes: 65_536, threads: 1 };

describe('append', () => {
  test('makes a document and extends it, from every kind of source', async () => {
    const { collection, open } = await inMemory();
    const reader = await open();
    const sources = ['', 'a', utf8('b'), new Blob(['c']), new Blob(['d']).stream(), Readable.from([utf8('e')]), ''];
    const lengths = [];
    for (const source of sources) lengths.push((await collection.append('log', source)).length);
    expect(lengths).toEqual([0, 1, 2, 3, 4, 5, 5]);
    expect(await contentsOf(collection)).toEqual({ log: 'abcde' });
    await reader.refresh();
    expect(await contentsOf(reader)).toEqual({ log: 'abcde' });
  });

  test('starts afresh after a removal or a replacement', async () => {
    const { collection } = await inMemory({ a: prose(3000), b: prose(3000) });
    await Promise.all([collection.append('a', 'x'), collection.remove('a'), collection.append('a', 'one')]);
    await Promise.all([
      collection.append('b', 'x'),
      collection.add(documentsOf({ b: '' })),
      collection.append('b', 'two'),
    ]);
    expect(await contentsOf(collection)).toEqual({ a: 'one', b: 'two' });
    await collection.reclaim();
    expect(await contentsOf(collection)).toEqual({ a: 'one', b: 'two' });
  });

  test('of a source that fails adds nothing', async () => {
    const { collection } = await inMemory({ a: 'one' });
    async function* failing(length) {
      yield prose(length);
      throw new Error('cut');
    }
    for (const length of [10, 600_000]) await expect(collection.append('a', failing(length))).rejects.toThrow('cut');
    expect(await contentsOf(collection)).toEqual({ a: 'one' });
  });

  test('lets documents grow in turn, with matches and lines across appends, tails and segments', async () => {
    const next = randomInts(5);
    const { collection, files, open } = await inMemory();
    const model = { a: '', b: '', c: '' };
    for (const name in model) await collection.append(name, 'ab');
    for (const name in model) model[name] = 'ab';
    async function check(reader) {
      expect(await contentsOf(reader)).toEqual(model);
      for (const pattern of ['ab\nba', model.b.slice(-700)]) {
        expect(await collect(reader.search(pattern))).toEqual(naiveSearch(model, pattern));
      }
      const document = await reader.document('b');
      const lines = model.b.split('\n');
      expect(await document.countLines()).toBe(lines.length);
      const number = 1 + next(lines.length);
      const { start, end } = await document.line(number);
      expect(model.b.slice(start, end)).toBe(lines[number - 1]);
      expect(await document.countMatches('a\nb')).toBe(naiveSearch({ b: model.b }, 'a\nb').length);
    }
    for (let round = 1; round <= 600; round++) {
      const name = 'abc'[next(3)];
      const bytes = randomBytes(next(round % 100 === 0 ? 30_000 : 300), 3, round).map((digit) => [97, 98, 10][digit]);
      model[name] += text(bytes);
      expect(await collection.append(name, bytes, OFTEN)).toEqual({ length: model[name].length });
      if (round % 75 === 0) await check(round % 150 === 0 ? collection : await open({ cacheBytes: 0 }));
    }
    expect(segmentsIn(files.keys()).length).toBeGreaterThan(1);
    const copy = (await inMemory({ first: 'x' })).collection;
    await collection.append('b', 'end');
    model.b += 'end';
    await copy.merge([memoryStorage(files)]);
    await copy.remove('first');
    await check(copy);
    await collection.verify();
    await collection.remove('a');
    delete model.a;
    expect(await collection.reclaim(OFTEN)).toMatchObject({ removedLength: 0 });
    await check(await open());
  });
});

describe('calls that wait at the same time', () => {
  async function counting() {
    const commits = [];
    const storage = intercepted(new Map(), (method, name) => name === 'manifest' && commits.push(method));
    const collection = await openCollection(storage, { create: true });
    commits.length = 0;
    return { collection, commits, storage };
  }

  test('share a commit, and keep their order', async () => {
    const { collection, commits } = await counting();
    const lines = Array.from({ length: 100 }, (_, i) => `${String(i).padStart(3)}\n`);
    const answers = await Promise.all(lines.map((line) => collection.append('log', line)));
    expect(answers).toEqual(lines.map((_, i) => ({ length: 4 * (i + 1) })));
    expect([commits.length, await contentsOf(collection)]).toEqual([1, { log: lines.join('') }]);
  });

  test('keep their order around a stream', async () => {
    const { collection, commits } = await counting();
    await Promise.all(['a', 'b', new Blob(['c']), 'd', 'e'].map((source) => collection.append('log', source)));
    expect([commits.length, await contentsOf(collection)]).toEqual([3, { log: 'abcde' }]);
  });

  test('fail and are aborted each on its own', async () => {
    const { collection, storage } = await counting();
    const other = await storage.lock({ wait: 0 });
    const controller = new AbortController();
    const aborted = collection.append('log', 'a', { signal: controller.signal });
    const calls = [collection.append('log', 'b'), collection.remove(['log', 'none']), collection.append('log', 'c')];
    controller.abort('stop');
    await expect(aborted).rejects.toBe('stop');
    await other.release();
    expect((await Promise.allSettled(calls)).map(({ value, reason }) => value?.length ?? reason.code)).toEqual([
      1,
      'NOT_FOUND',
      2,
    ]);
    expect(await contentsOf(collection)).toEqual({ log: 'bc' });
  });

  test('take several commits if they are very many', async () => {
    const { collection, commits } = await counting();
    await Promise.all(Array.from({ length: 5000 }, (_, i) => collection.append(`log ${i % 2500}`, 'x')));
    expect(commits).toHaveLength(5);
    expect(await collection.verify()).toMatchObject({ documents: 2500, length: 5000 });
  });
});

describe('a document', () => {
  test('keeps to its version through appends, packing and reclaiming', async () => {
    const first = text(prose(5000));
    const { collection, open } = await inMemory({ gone: prose(900, 2), log: first });
    await collection.append('log', 'tail');
    const document = await (await open({ cacheBytes: 0 })).document('log');
    await collection.append('log', prose(200_000));
    await collection.remove('gone');
    await collection.reclaim();
    expect([document.name, document.length, text(await document.extract())]).toEqual(['log', 5004, `${first}tail`]);
  });

  test('keeps its small version after a replacement, and fails once a large one is reclaimed', async () => {
    const { collection, open } = await inMemory({ large: prose(5000) });
    await collection.append('small', 'old');
    const reader = await open({ cacheBytes: 0 });
    const [small, large] = [await reader.document('small'), await reader.document('large')];
    await collection.add(documentsOf({ small: 'new', large: prose(6000, 2) }));
    await collection.reclaim();
    expect(text(await small.extract())).toBe('old');
    await expect(large.extract()).rejects.toThrow(failure('NOT_FOUND', /"large" was replaced/));
    await reader.close();
    await expect(small.extract()).rejects.toThrow(failure('DISPOSED'));
  });
});

describe('metadata', () => {
  const metadata = { author: 'Zoë', time: '2026-01-01', '': '\ud800' };

  test('is shown where there is any, and lasts through appends, packing, merging and reclaiming', async () => {
    const { collection, files } = await inMemory();
    await collection.add([
      { name: 'a', source: '1', metadata },
      { name: 'b', source: '2', metadata: {} },
    ]);
    await collection.append('a', '1');
    await collection.append('c', prose(200_000), { metadata: { kind: 'log' } });
    await collection.append('a', prose(200_000));
    const expected = [
      { name: 'a', length: 200_002, metadata },
      { name: 'b', length: 1 },
      { name: 'c', length: 200_000, metadata: { kind: 'log' } },
    ];
    const copy = (await inMemory()).collection;
    await copy.merge([memoryStorage(files)]);
    await collection.reclaim();
    for (const reader of [collection, copy]) expect(await reader.list()).toStrictEqual(expected);
    expect(await collection.stat('a')).toEqual(expected[0]);
    expect((await collection.document('a')).metadata).toEqual(metadata);
  });

  test('is replaced by that of an append, and goes with its document', async () => {
    const { collection } = await inMemory();
    await collection.add([{ name: 'a', source: '1', metadata }]);
    await collection.append('a', '', { metadata: { author: 'Max' } });
    expect(await collection.stat('a')).toEqual({ name: 'a', length: 1, metadata: { author: 'Max' } });
    await collection.add(documentsOf({ a: '2' }));
    expect(await collection.stat('a')).toStrictEqual({ name: 'a', length: 1 });
  });

  test('is strings, of at most 2,048 bytes as JSON', async () => {
    const { collection } = await inMemory();
    const append = (metadata) => collection.append('a', 'x', { metadata });
    await expect(append({ time: 5 })).rejects.toThrow(failure('INVALID_INPUT', /"time" must be a string/));
    await expect(append(['a'])).rejects.toThrow(failure('INVALID_INPUT', /an object of strings/));
    await expect(append({ a: 'x'.repeat(2041) })).rejects.toThrow(failure('TOO_LARGE', /2049.*2048/));
    expect(await append({ a: 'x'.repeat(2040) })).toEqual({ length: 1 });
  });
});

describe('a damaged tail', () => {
  async function damaged() {
    const { collection, files, open } = await inMemory({ old: prose(2000) });
    await collection.append('log', randomBytes(20_000));
    const [file] = tailsIn(files.keys());
    await collection.append('log', 'needle');
    await collection.append('other', 'needle');
    files.set(file, files.get(file).subarray(1));
    return { collection: await open(), file };
  }

  test('is named, with what is lost, and the rest is still read', async () => {
    const { collection, file } = await damaged();
    await expect(collection.extract('log')).rejects.toThrow(failure('CORRUPT_DATA', new RegExp(file)));
    expect(text(await collection.extract('log', 20_000))).toBe('needle');
    await expect(collection.verify()).rejects.toMatchObject({ problems: [{ file, documents: ['log'] }] });
    const skipped = [];
    const matches = await collect(collection.search('needle', { onError: (_, name) => skipped.push(name) }));
    expect(skipped).toEqual(['log']);
    expect(matches).toEqual([
      { name: 'log', position: 20_000 },
      { name: 'other', position: 0 },
    ]);
  });

  test('does not stop other documents being packed, and goes with its document', async () => {
    const { collection, file } = await damaged();
    await collection.append('other', prose(200_000));
    expect(text(await collection.extract('log', 20_000))).toBe('needle');
    await expect(collection.reclaim()).rejects.toThrow(failure('CORRUPT_DATA', new RegExp(file)));
    await collection.remove('log');
    await collection.reclaim();
    expect(await collection.verify()).toMatchObject({ documents: 2, length: 202_006, removedLength: 0 });
  });
});
