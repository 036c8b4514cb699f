import { createReadStream, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { buildIndex } from '../../src/index.ts';
import { failure } from '../support/assertions.js';
import { prose, randomInts, revisions, utf8 } from '../support/texts.js';
import {
  collect,
  contentsOf,
  documentsOf,
  inMemory,
  SMALL_SEGMENTS,
  segmentsIn,
  sizeOf,
  temporaryFolder,
  text,
} from './support.js';

describe('documents', () => {
  test('come back as they were added, from every kind of source', async () => {
    const { collection, open } = await inMemory();
    async function* documents() {
      yield { name: 'string', source: 'one' };
      yield { name: 'empty', source: new Uint8Array() };
      yield { name: 'blob', source: new Blob(['two']) };
      yield { name: 'web', source: new Blob(['three']).stream() };
      yield { name: 'node', source: Readable.from([utf8('fo'), utf8('ur')]) };
    }
    expect(await collection.add(documents())).toEqual({ documents: 5, length: 15 });
    const expected = { string: 'one', empty: '', blob: 'two', web: 'three', node: 'four' };
    expect(await contentsOf(await open())).toEqual(expected);
    expect((await collection.list({ order: 'stored' })).map(({ name }) => name)).toEqual(Object.keys(expected));
  });

  test('have any text as a name, and are listed in the order of its UTF-8', async () => {
    const names = ['\0', '\n', '../x', '/etc', '__proto__', 'a', 'a/b', 'x'.repeat(4096), 'é', 'ÿ', '\ufeffa', '😀'];
    const { collection, open } = await inMemory();
    await collection.add(names.toReversed().map((name) => ({ name, source: name })));
    const reader = await open();
    expect(await reader.list()).toEqual(names.map((name) => ({ name, length: utf8(name).length })));
    for (const name of names) expect(await reader.extract(name)).toEqual(utf8(name));
    const listed = async (options) => (await reader.list(options)).map(({ name }) => name);
    expect(await listed({ prefix: 'a' })).toEqual(['a', 'a/b']);
    expect(await listed({ after: 'é', limit: 2 })).toEqual(['ÿ', '\ufeffa']);
    expect(await reader.stat('é')).toEqual({ name: 'é', length: 2 });
    expect(await reader.stat('b')).toBeUndefined();
    await expect(reader.extract('\x1b[2J\x9b')).rejects.toThrow(failure('NOT_FOUND', /"\\u001b\[2J\\u009b"/));
  });

  test('follow a plain object through random additions, replacements, removals and reclaimings', async () => {
    const next = randomInts(7);
    const pool = text(prose(60_000));
    const { collection, files, open } = await inMemory();
    const model = {};
    for (let round = 0; round < 40; round++) {
      const names = Object.keys(model);
      const choice = next(6);
      if (choice === 0) expect((await collection.reclaim(SMALL_SEGMENTS)).removedLength).toBe(0);
      else if (choice === 1) {
        const gone = names.filter(() => next(3) === 0);
        await collection.remove(gone);
        for (const name of gone) delete model[name];
      } else {
        const documents = Array.from({ length: next(4) }, () => ({
          name: `d${next(12)}`,
          source: pool.slice(next(50_000)).slice(0, [0, 1, 300, 9000][next(4)]),
        }));
        await collection.add(documents, SMALL_SEGMENTS);
        for (const { name, source } of documents) model[name] = source;
      }
      const reader = await open();
      expect(await contentsOf(reader)).toEqual(model);
      expect(await reader.info()).toMatchObject({
        documents: Object.keys(model).length,
        length: Object.values(model).join('').length,
        segments: segmentsIn(files.keys()).length,
        storedBytes: sizeOf(files),
      });
      await reader.close();
    }
    await collection.verify();
  });

  test('are all removed, or none', async () => {
    const { collection } = await inMemory({ a: '1', b: '2' });
    await expect(collection.remove(['a', 'c'])).rejects.toThrow(failure('NOT_FOUND', /"c"/));
    await collection.remove('b');
    expect(await contentsOf(collection)).toEqual({ a: '1' });
  });

  test('are merged in from other collections, in the place of those with their names', async () => {
    const long = text(prose(20_000));
    const parts = [await inMemory({ a: long, b: 'old', gone: 'x' }), await inMemory({}), await inMemory({ b: 'new' })];
    await parts[0].collection.remove('gone');
    const { collection } = await inMemory({ a: 'older', c: 'kept' });
    const added = await collection.merge(parts.map(({ files }) => memoryStorage(files)));
    expect(added).toEqual({ documents: 2, length: 20_003 });
    expect(await contentsOf(collection)).toEqual({ a: long, b: 'new', c: 'kept' });
    expect(await collection.verify()).toMatchObject({ segments: 1, removedLength: 9 });
    await expect(collection.merge([memoryStorage()])).rejects.toThrow(failure('NOT_FOUND', /no collection/));
  });
});

describe('space', () => {
  const history = revisions(1_000_000, 50_000);
  const versions = Array.from({ length: 20 }, (_, i) => ({
    name: `v${i}`,
    source: history.subarray(50_000 * i, 50_000 * (i + 1)),
  }));

  test.each([
    ['small', {}],
    ['large', { segmentBytes: 120_000 }],
  ])('additions one at a time share their repeats in a %s segment', async (_, options) => {
    const { collection, files } = await inMemory();
    for (const version of versions) await collection.add([version], { ...options, threads: 1 });
    expect(segmentsIn(files.keys())).toHaveLength(1);
    await collection.reclaim(options);
    expect(sizeOf(files)).toBeLessThan(1.02 * (await buildIndex(history)).save().length);
  });

  test('a few bytes do not have a large segment written again', async () => {
    const options = { segmentBytes: 120_000, threads: 1 };
    const { collection, files } = await inMemory({ history }, options);
    const [large] = segmentsIn(files.keys());
    for (const name of 'abc') await collection.add([{ name, source: name }], options);
    expect(segmentsIn(files.keys())).toEqual([large]);
  });

  async function merged(sources) {
    const options = { segmentBytes: 400_000 };
    const parts = await Promise.all(sources.map((source, i) => inMemory({ [`part${i}`]: source }, options)));
    const { collection } = await inMemory();
    await collection.merge(
      parts.map(({ files }) => memoryStorage(files)),
      options,
    );
    expect(Object.values(await contentsOf(collection))).toEqual(sources.map(text));
    return collection.verify();
  }

  test('merging fuses the segments that share much, and only those', async () => {
    expect(await merged([versions[0].source, versions[1].source, prose(50_000, 2)])).toMatchObject({ segments: 2 });
  });

  test('segments that share much are fused again after one that shares nothing', async () => {
    const alike = versions.slice(0, 4).map(({ source }) => source);
    expect(await merged([prose(50_000, 2), ...alike])).toMatchObject({ segments: 2 });
  });

  test.each([100, 10_000])(
    'reclaiming every other of %i documents leaves what adding the rest would',
    async (count) => {
      const pool = prose(200_000);
      const size = pool.length / count;
      const all = Array.from({ length: count }, (_, i) => [`d${i}`, pool.subarray(size * i, size * (i + 1))]);
      const kept = Object.fromEntries(all.filter((_, i) => i % 2 === 1));
      const { collection, files } = await inMemory(Object.fromEntries(all), {});
      await collection.remove(all.map(([name]) => name).filter((name) => !kept[name]));
      expect(await collection.info()).toMatchObject({ length: 100_000, removedLength: 100_000 });
      await collection.reclaim();
      const rest = await (await inMemory(kept, {})).collection.reclaim();
      expect(sizeOf(files)).toBeLessThan(1.01 * rest.storedBytes);
      for (const name of ['d1', 'd51', `d${count - 1}`]) expect(await collection.extract(name)).toEqual(kept[name]);
    },
  );

  test('reclaiming writes only the segments that lose something', async () => {
    const { collection, files } = await inMemory({ a: prose(20_000), b: 'gone', c: prose(20_000, 2) });
    const before = segmentsIn(files.keys());
    await collection.remove('b');
    await collection.reclaim(SMALL_SEGMENTS);
    expect(before.length).toBeGreaterThan(5);
    expect(before.filter((name) => !files.has(name))).toHaveLength(1);
  });
});

describe('opening', () => {
  test('a folder is made only on request, and by a path or a URL', async () => {
    const path = join(temporaryFolder(), 'a', 'b');
    await expect(openCollection(path)).rejects.toThrow(failure('NOT_FOUND', /no collection at .*b/));
    const writers = await Promise.all([1, 2].map(() => openCollection(path, { create: true })));
    await Promise.all(writers.map((writer, i) => writer.add([{ name: `d${i}`, source: 'text' }])));
    expect(await contentsOf(await openCollection(pathToFileURL(path)))).toEqual({ d0: 'text', d1: 'text' });
    expect(readdirSync(path)).toEqual(['manifest']);
  });

  test.skipIf(process.platform === 'win32')('the files of a private folder are private', async () => {
    const folder = temporaryFolder();
    await openCollection(folder, { create: true });
    expect(statSync(join(folder, 'manifest')).mode & 0o077).toBe(0);
  });

  test('a collection is not made over other files, or over one that lost its manifest', async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'notes'), '');
    await expect(openCollection(folder, { create: true })).rejects.toThrow(failure('INVALID_INPUT', /other files/));
    await expect(openCollection(join(folder, 'notes'), { create: true })).rejects.toThrow(
      failure('INVALID_INPUT', /is a file/),
    );
    expect(readdirSync(folder)).toEqual(['notes']);
    const { files, open } = await inMemory({ a: prose(2000) });
    files.delete('manifest');
    await expect(open()).rejects.toThrow(failure('CORRUPT_DATA', /manifest .*is missing/));
  });

  test('a collection works behind a proxy, and closing waits for its changes', async () => {
    const { collection, open } = await inMemory();
    const proxy = new Proxy(collection, {});
    const changes = [proxy.add(documentsOf({ a: '1', b: '2' })), proxy.remove('a'), proxy.reclaim()];
    await proxy.close();
    expect(await contentsOf(await open())).toEqual({ b: '2' });
    expect((await Promise.all(changes))[2]).toMatchObject({ documents: 1, removedLength: 0 });
    await expect(collection.list()).rejects.toThrow(failure('DISPOSED'));
    await collection.close();
  });
});

describe('bad input', () => {
  const one = (name, source = '') => [{ name, source }];

  test.each([
    ['INVALID_INPUT', /must be an array/, (c) => c.add({ name: 'a', source: '' })],
    ['INVALID_INPUT', /must be \{ name, source \}/, (c) => c.add(['a'])],
    ['INVALID_INPUT', /must not be empty/, (c) => c.add(one(''))],
    ['INVALID_INPUT', /must be a string/, (c) => c.add(one(1))],
    ['INVALID_INPUT', /lone surrogate/, (c) => c.add(one('\ud800'))],
    ['INVALID_INPUT', /at most 4096 bytes/, (c) => c.add(one('é'.repeat(2049)))],
    ['INVALID_INPUT', /the source must be/, (c) => c.add(one('b', 5))],
    ['INVALID_OPTION', /threads/, (c) => c.add([], { threads: 0 })],
    ['INVALID_OPTION', /segmentBytes/, (c) => c.reclaim({ segmentBytes: 1 })],
    ['INVALID_INPUT', /the parts must be/, (c) => c.merge('folder')],
    ['INVALID_INPUT', /must be a string/, (c) => c.remove()],
    ['INVALID_OPTION', /prefix/, (c) => c.list({ prefix: 1 })],
    ['INVALID_RANGE', /end must be an integer from 0 to 4/, (c) => c.extract('a', 0, 5)],
    ['NOT_FOUND', /"b"/, (c) => collect(c.stream('b'))],
    ['INVALID_OPTION', /scheme/, (c) => c.factorize('a', 0, 1, { scheme: 'lz77' })],
    ['INVALID_OPTION', /needs the format/, (c) => c.compress('a', 0, 1, { base: 'a' })],
    ['NOT_FOUND', /"b"/, (c) => c.compress('a', 0, 1, { format: 'zstd', base: 'b' })],
    ['INVALID_INPUT', /pattern is empty/, (c) => collect(c.search(''))],
    ['NOT_FOUND', /"b"/, (c) => collect(c.search('t', { names: 'b' }))],
    ['INVALID_OPTION', /shard.index/, (c) => collect(c.search('t', { shard: { index: 2, count: 2 } }))],
    ['INVALID_INPUT', /a path, a URL or a Storage/, () => openCollection({})],
    ['UNSUPPORTED', /s3:/, () => openCollection('s3://bucket/key', { create: true })],
    ['INVALID_OPTION', /cacheBytes/, () => openCollection(memoryStorage(), { cacheBytes: -1 })],
  ])('gets %s with %s, and changes nothing', async (code, message, call) => {
    const { collection, open } = await inMemory({ a: 'text' });
    await expect(call(collection)).rejects.toThrow(failure(code, message));
    expect(await contentsOf(await open())).toEqual({ a: 'text' });
  });

  test('a file that fails before its turn fails the addition, and the other sources are closed', async () => {
    const { collection } = await inMemory();
    const slow = (async function* () {
      await new Promise((resolve) => setTimeout(resolve, 30));
      yield utf8('slow');
    })();
    const sources = { slow, missing: createReadStream(join(temporaryFolder(), 'none')), later: Readable.from([]) };
    await expect(collection.add(documentsOf(sources))).rejects.toThrow(/ENOENT/);
    expect(sources.later.destroyed).toBe(true);
    expect(await collection.list()).toEqual([]);
  });
});
