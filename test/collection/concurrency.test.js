// Readers, writers and failures within one process, where each step can be placed exactly.

import { describe, expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { failure } from '../support/assertions.js';
import { prose, utf8 } from '../support/texts.js';
import {
  collect,
  contentsOf,
  documentsOf,
  inMemory,
  intercepted,
  naiveSearch,
  SMALL_SEGMENTS,
  text,
} from './support.js';

const TEXTS = { gone: text(prose(5000, 1)), kept: text(prose(15_000, 2)), last: text(prose(5000, 3)) };

describe.each([
  ['add', (c, o) => c.add(documentsOf({ last: TEXTS.gone }), o), { kept: TEXTS.kept, last: TEXTS.gone }],
  ['append', (c, o) => c.append('last', 'more', o), { kept: TEXTS.kept, last: `${TEXTS.last}more` }],
  ['a long append', (c, o) => c.append('last', TEXTS.gone, o), { kept: TEXTS.kept, last: TEXTS.last + TEXTS.gone }],
  ['remove', (c, o) => c.remove('last', o), { kept: TEXTS.kept }],
  ['reclaim', (c, o) => c.reclaim(o), { kept: TEXTS.kept, last: TEXTS.last }],
])('%s', (_, change, after) => {
  const before = { kept: TEXTS.kept, last: TEXTS.last };

  test.each(['a full disk', 'an abort'])('is all or nothing after %s at any step', async (cause) => {
    const original = await inMemory(TEXTS);
    await original.collection.remove('gone');
    let failing = 0;
    for (let outcome; outcome !== 'done'; failing++) {
      const files = new Map(original.files);
      const controller = new AbortController();
      const reason = Object.assign(new Error(cause), { code: 'ENOSPC' });
      let steps = 0;
      const storage = intercepted(files, (method) => {
        if (steps++ < failing) return;
        if (cause === 'an abort') controller.abort(reason);
        else if (method === 'write') throw reason;
      });
      const writer = await openCollection(storage, { wait: 0 });
      outcome = await change(writer, { ...SMALL_SEGMENTS, signal: controller.signal }).then(
        () => 'done',
        (error) => error,
      );
      if (outcome === 'done') expect(await contentsOf(await openCollection(memoryStorage(files)))).toEqual(after);
      else expect([outcome, files]).toEqual([reason, original.files]);
      await (await storage.lock({ wait: 0 })).release();
    }
    expect(failing).toBeGreaterThan(1);
  });

  test('lets old and new readers read at every step', async () => {
    const { collection, files, open } = await inMemory(TEXTS);
    await collection.remove('gone');
    const readers = [];
    async function readAll() {
      for (const reader of readers.slice(0, 1)) expect(text(await reader.extract('kept'))).toBe(TEXTS.kept);
      readers.push(await open({ cacheBytes: 0 }));
      expect([before, after]).toContainEqual(await contentsOf(readers.at(-1)));
    }
    const errors = [];
    await change(
      await openCollection(intercepted(files, () => readAll().catch((error) => errors.push(error)))),
      SMALL_SEGMENTS,
    );
    expect(errors).toEqual([]);
    for (const reader of readers) expect(text(await reader.extract('kept'))).toBe(TEXTS.kept);
  });
});

describe('a read that is under way', () => {
  async function begun(start) {
    const { collection, open } = await inMemory({ ...TEXTS, tail: 'the end' });
    const iterator = start(await open({ cacheBytes: 0 }))[Symbol.asyncIterator]();
    const { value } = await iterator.next();
    return { collection, all: async () => [value, ...(await collect(iterator))] };
  }
  /** Writes every segment anew. */
  const moveAll = (collection) => collection.reclaim();

  test('follows its document through a reclaiming', async () => {
    const { collection, all } = await begun((reader) => reader.stream('kept'));
    await collection.remove('gone');
    await moveAll(collection);
    expect(text(Buffer.concat(await all()))).toBe(TEXTS.kept);
  });

  test('finishes a document that was replaced', async () => {
    const { collection, all } = await begun((reader) => reader.stream('last'));
    await collection.add(documentsOf({ last: 'new' }));
    expect(text(Buffer.concat(await all()))).toBe(TEXTS.last);
  });

  test('fails, and never mixes two versions, once the old one is reclaimed', async () => {
    const { collection, all } = await begun((reader) => reader.stream('kept'));
    await collection.add(documentsOf({ kept: TEXTS.kept.toUpperCase() }), SMALL_SEGMENTS);
    await moveAll(collection);
    await expect(all()).rejects.toThrow(failure('NOT_FOUND', /"kept" was replaced/));
  });

  test('goes on searching through a reclaiming', async () => {
    const { collection, all } = await begun((reader) => reader.search('e ', { names: ['kept', 'last', 'tail'] }));
    await collection.remove(['gone', 'tail']);
    await collection.add(documentsOf({ last: 'the new one ' }));
    await moveAll(collection);
    expect(await all()).toEqual(naiveSearch({ kept: TEXTS.kept, last: 'the new one ' }, 'e '));
  });

  test('starts over on the new version, if it has given nothing yet', async () => {
    const { collection, files } = await inMemory(TEXTS);
    let reads = 0;
    async function read(name) {
      if (++reads === 3) {
        await collection.add(documentsOf({ kept: 'new' }));
        await moveAll(collection);
      }
      return files.get(name);
    }
    expect(text(await (await openCollection({ read })).extract('kept'))).toBe('new');
  });
});

test('a reader keeps its state until it refreshes or misses a name', async () => {
  const { collection, open } = await inMemory({ a: '1' });
  const readers = [await open(), await open(), await open()];
  await collection.add(documentsOf({ b: '2' }));
  expect(await readers[0].list()).toHaveLength(1);
  await readers[0].refresh();
  expect(await readers[0].list()).toHaveLength(2);
  expect(text(await readers[1].extract('b'))).toBe('2');
  expect(await readers[2].stat('b')).toEqual({ name: 'b', length: 1 });
});

test('a second writer waits, gets LOCKED or is aborted, and an abort frees a stalled one', async () => {
  const { collection, open } = await inMemory();
  const controller = new AbortController();
  async function* stalled() {
    yield utf8('some');
    await new Promise(() => {});
  }
  const first = collection.add([{ name: 'a', source: stalled() }], { signal: controller.signal });
  const second = (await open()).add(documentsOf({ b: '2' }));
  await expect((await open({ wait: 5 })).reclaim()).rejects.toThrow(failure('LOCKED'));
  await expect((await open()).reclaim({ signal: AbortSignal.timeout(5) })).rejects.toThrow(/timeout/);
  controller.abort('stop');
  await expect(first).rejects.toBe('stop');
  await second;
  expect(await contentsOf(await open())).toEqual({ b: '2' });
});

test('progress counts the bytes read, and an abort from it closes the documents', async () => {
  const { collection } = await inMemory();
  const controller = new AbortController();
  const done = [];
  let closed = false;
  function* endless() {
    try {
      for (let i = 0; ; i++) yield { name: `d${i}`, source: new Uint8Array(300_000) };
    } finally {
      closed = true;
    }
  }
  const onProgress = (progress) => done.push(progress.done) === 3 && controller.abort('stop');
  await expect(collection.add(endless(), { onProgress, signal: controller.signal })).rejects.toBe('stop');
  expect([done, closed]).toEqual([[262_144, 562_144, 862_144], true]);
});
