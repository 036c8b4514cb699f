// Storages that are put back from a backup, land writes late or answer with old files, and callers that reuse buffers.

import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { buildIndex } from '../../src/index.ts';
import { failure } from '../support/assertions.js';
import { prose, utf8 } from '../support/texts.js';
import {
  collect,
  contentsOf,
  documentsOf,
  hurry,
  inMemory,
  intercepted,
  restore,
  SMALL_SEGMENTS,
  segmentsIn,
  text,
} from './support.js';

const long = (seed) => text(prose(9000, seed));

describe.each([
  ['small', (seed) => `text ${seed}`],
  ['large', long],
])('after a backup is put back and a %s change brings the generation back', (_, textOf) => {
  async function forked(before = async () => {}) {
    const { collection, files, open } = await inMemory({ kept: long(1) });
    const backup = new Map(files);
    await collection.add(documentsOf({ lost: textOf(2) }), SMALL_SEGMENTS);
    const service = await open({ cacheBytes: 0 });
    const begun = await before(service);
    restore(files, backup);
    await (await open()).add(documentsOf({ other: textOf(3) }), SMALL_SEGMENTS);
    return { service, open, begun };
  }

  test('a refresh takes what the storage has', async () => {
    const { service } = await forked();
    await service.refresh();
    expect(await contentsOf(service)).toEqual({ kept: long(1), other: textOf(3) });
  });

  test('a writer loses nothing', async () => {
    const { service, open } = await forked();
    await service.add(documentsOf({ next: long(4) }), SMALL_SEGMENTS);
    expect(await contentsOf(await open())).toEqual({ kept: long(1), other: textOf(3), next: long(4) });
  });

  test("an open document gives its own bytes or fails, and never another's", async () => {
    const { service, begun } = await forked((service) => service.document('lost'));
    await service.refresh();
    expect([textOf(2), 'NOT_FOUND']).toContain(await begun.extract().then(text, ({ code }) => code));
  });
});

test('an open stream does not go on in a document of the same name and length from another history', async () => {
  const { collection, files, open } = await inMemory();
  const backup = new Map(files);
  await collection.add(documentsOf({ a: long(1) }), SMALL_SEGMENTS);
  const stream = (await open({ cacheBytes: 0 })).stream('a').getReader();
  await stream.read();
  restore(files, backup);
  await (await open()).add(documentsOf({ a: long(2) }), SMALL_SEGMENTS);
  await expect(stream.read()).rejects.toThrow(failure('NOT_FOUND', /"a" was replaced/));
});

test('a backup that is put back during a change fails that change, and stays whole', async () => {
  const { collection, files, open } = await inMemory({ a: long(1) });
  const backup = new Map(files);
  await collection.add(documentsOf({ b: long(2) }), SMALL_SEGMENTS);
  async function* restoring() {
    yield* documentsOf({ c: long(3) });
    restore(files, backup);
  }
  await expect(collection.add(restoring(), SMALL_SEGMENTS)).rejects.toThrow(failure('LOCKED', /was replaced/));
  expect(await contentsOf(await open())).toEqual({ a: long(1) });
});

describe('a write of the manifest that fails, and lands later', () => {
  async function doubted({ refusesAll = false } = {}) {
    hurry();
    const { files, open } = await inMemory({ old: text(prose(500)) });
    let late;
    const storage = intercepted(files, (method, name, bytes) => {
      if (late ? refusesAll && method === 'write' : name === 'manifest') {
        late ??= bytes;
        throw new Error('timed out');
      }
    });
    const writer = await openCollection(storage);
    await expect(writer.add(documentsOf({ new: long(1) }), SMALL_SEGMENTS)).rejects.toThrow('timed out');
    return { files, open, writer, land: () => files.set('manifest', late) };
  }
  const both = { old: text(prose(500)), new: long(1) };

  test('finds its files, also after another writer has swept', async () => {
    const { open, land } = await doubted();
    await (await open()).reclaim(SMALL_SEGMENTS);
    land();
    expect(await contentsOf(await open())).toEqual(both);
  });

  test('finds them after its own writer has swept, though the storage took no marker', async () => {
    const { open, writer, land } = await doubted({ refusesAll: true });
    await writer.reclaim(SMALL_SEGMENTS);
    land();
    expect(await contentsOf(await open())).toEqual(both);
  });

  test('has them deleted once it can no longer land', async () => {
    const { files, open } = await doubted();
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 16 * 60_000);
    onTestFinished(() => clock.mockRestore());
    await (await open()).reclaim(SMALL_SEGMENTS);
    expect([...files.keys()].sort()).toEqual([expect.stringMatching(/segment$/), 'manifest']);
  });

  test('is waited for a moment, so that it does not land on the next change', async () => {
    const { files, open } = await inMemory();
    let hasFailed = false;
    const storage = intercepted(files, (_, name, bytes) => {
      if (name !== 'manifest' || hasFailed) return;
      hasFailed = true;
      setTimeout(() => files.set(name, bytes), 50);
      throw new Error('timed out');
    });
    const writer = await openCollection(storage);
    await expect(writer.append('log', 'a')).rejects.toThrow('timed out');
    await writer.append('log', 'b');
    expect(await contentsOf(await open())).toEqual({ log: 'ab' });
  });
});

test('a change that has committed resolves, though the lock cannot be released', async () => {
  const storage = memoryStorage();
  async function lock(options) {
    const writer = await storage.lock(options);
    return { ...writer, release: () => writer.release().then(() => Promise.reject(new Error('gone'))) };
  }
  const collection = await openCollection({ ...storage, lock }, { create: true });
  expect(await collection.append('a', 'x')).toEqual({ length: 1 });
});

describe('bytes are copied when they are handed over', () => {
  test.each([3, 300_000])('by add and append, for %i bytes', async (length) => {
    const { collection } = await inMemory();
    const buffer = Buffer.alloc(length, 'a');
    const documents = [{ name: 'array', source: buffer, metadata: { by: 'me' } }];
    const calls = [
      collection.add(documents),
      collection.add(new Set([{ name: 'set', source: buffer }])),
      collection.add(new Map([[1, { name: 'map', source: buffer }]]).values()),
      collection.append('append', buffer),
    ];
    buffer.fill('b');
    documents[0].metadata.by = 'you';
    documents.pop().name = 'other';
    await Promise.all(calls);
    const as = 'a'.repeat(length);
    expect(await contentsOf(collection)).toEqual({ array: as, set: as, map: as, append: as });
    expect((await collection.stat('array')).metadata).toEqual({ by: 'me' });
  });

  test('by a generator that reuses its buffer', async () => {
    const { collection } = await inMemory();
    const buffer = Buffer.alloc(2);
    await collection.add(
      (function* () {
        for (const name of 'ab') yield { name, source: buffer.fill(name) };
      })(),
    );
    expect(await contentsOf(collection)).toEqual({ a: 'aa', b: 'bb' });
  });

  test('by every search', async () => {
    const { collection } = await inMemory({ a: 'xxy' });
    const document = await collection.document('a');
    const pattern = Buffer.from('x');
    const answers = [collection.search(pattern), document.countMatches(pattern), document.findMatches(pattern)];
    pattern.fill('y');
    expect([(await collect(answers[0])).length, await answers[1], [...(await answers[2])]]).toEqual([2, 2, [0, 1]]);
  });
});

describe('an option that asks for another answer', () => {
  const documents = documentsOf({ a: 'new' });

  test.each([
    ['append', (c) => c.add(documents, { append: true })],
    ['append', (c) => c.add([{ ...documents[0], append: true }])],
    ['overwrite', (c) => c.add(documents, { overwrite: false })],
    ['metadata', (c) => c.add(documents, { metadata: { by: 'me' } })],
    ['replace', (c) => c.merge([], { replace: false })],
    ['create', (c) => c.append('b', 'x', { create: false })],
    ['dryRun', (c) => c.remove('a', { dryRun: true })],
    ['reverse', (c) => c.list({ reverse: true })],
    ['wholeWord', (c) => collect(c.search('T', { wholeWord: true }))],
    ['regex', async (c) => (await c.document('a')).countMatches('T', { regex: true })],
    ['caseSensitive', async () => (await buildIndex('text')).findMatches('T', { caseSensitive: false })],
    ['start', (c) => c.extract('a', undefined, undefined, { start: 1 })],
    ['encoding', (c) => c.extract('a', 0, 1, { encoding: 'utf8' })],
    ['end', (c) => c.factorize('a', undefined, undefined, { end: 1 })],
    ['readOnly', () => openCollection(memoryStorage(), { create: true, readOnly: true })],
  ])('is refused: %s', async (name, call) => {
    const { collection } = await inMemory({ a: 'text' });
    await expect(call(collection)).rejects.toThrow(failure('INVALID_OPTION', new RegExp(`no option ${name}`)));
    expect(await contentsOf(collection)).toEqual({ a: 'text' });
  });

  test('is honoured: the range of a search', async () => {
    const { collection } = await inMemory({ a: 'ababab', b: 'ab', c: 'xxab' });
    const found = async (options) => (await collect(collection.search('ab', options))).map(Object.values).join(' ');
    expect(await found({ start: 1 })).toBe('a,2 a,4 c,2');
    expect(await found({ end: 3 })).toBe('a,0 b,0');
    await expect(found({ start: -1 })).rejects.toThrow(failure('INVALID_RANGE'));
  });

  test('is no error with a value that asks for nothing, nor is an unknown one', async () => {
    const { collection } = await inMemory();
    await collection.add(documents, { append: false, colour: 'red' });
    expect(await collect(collection.search('new', { ignoreCase: false, colour: 'red' }))).toHaveLength(1);
  });
});

test('with onError, a source that fails is left out of an addition', async () => {
  for (const length of [10, 400_000]) {
    const { collection } = await inMemory({ cut: 'old' });
    async function* cut() {
      yield prose(length);
      throw new Error('it shrank');
    }
    const errors = [];
    const onError = (error, name) => errors.push(`${name}: ${error.message}`);
    expect(await collection.add(documentsOf({ a: '1', cut: cut(), b: '2' }), { onError })).toEqual({
      documents: 2,
      length: 2,
    });
    expect([errors, await contentsOf(collection)]).toEqual([['cut: it shrank'], { a: '1', b: '2', cut: 'old' }]);
    await collection.verify();
  }
});

test('loads that nobody waits for end, and block no others', async () => {
  const { files } = await inMemory({ a: prose(30_000) });
  const signals = [];
  let stalls = true;
  async function read(name, { signal }) {
    if (name === 'manifest' || !stalls) return files.get(name);
    signals.push(signal);
    return new Promise(() => {});
  }
  const reader = await openCollection({ read });
  for (let at = 0; at < 30_000; at += 5000) {
    await expect(reader.extract('a', at, at + 1, { signal: AbortSignal.timeout(20) })).rejects.toThrow(/timeout/);
  }
  expect(signals.map(({ aborted }) => aborted)).toEqual(Array(6).fill(true));
  stalls = false;
  expect(await reader.extract('a')).toEqual(prose(30_000));
});

test('an older manifest is passed over, except by a refresh', async () => {
  const { collection, files } = await inMemory({ a: '1' });
  const manifests = [files.get('manifest')];
  await collection.append('b', utf8('2'));
  manifests.unshift(files.get('manifest'));
  let reads = 0;
  const reader = await openCollection({ read: async () => manifests[reads++ % 2] });
  await expect(reader.extract('none')).rejects.toThrow(failure('NOT_FOUND'));
  expect([reads, (await reader.list()).length]).toEqual([2, 2]);
  reads = 1;
  await reader.refresh();
  expect(await reader.list()).toHaveLength(1);
});

test('a search with onError reports a lost segment, and goes on', async () => {
  const { files, open } = await inMemory({ a: `needle${long(1)}needle`, b: 'needle' });
  const lost = segmentsIn(files.keys())[1];
  files.delete(lost);
  const errors = [];
  const matches = await collect(
    (await open()).search('needle', { onError: ({ file }, name) => errors.push([file, name]) }),
  );
  expect([errors, matches.map(({ position }) => position)]).toEqual([[[lost, 'a']], [0, 9006, 0]]);
});
