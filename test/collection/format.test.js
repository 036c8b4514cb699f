import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { compress } from '../../src/index.ts';
import { failure } from '../support/assertions.js';
import { withChecksum } from '../support/checksum.js';
import { randomBytes } from '../support/texts.js';
import { mockBucket } from './buckets.js';
import { FIXTURE_TEXTS, GROWN_TEXTS } from './fixture-texts.js';
import { fieldsOf, readBySpecification } from './specification.js';
import { collect, contentsOf, inMemory, intercepted, text } from './support.js';

function fixture(version) {
  const folder = `test/fixtures/collection-${version}`;
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`)]));
}

const { 'many/100': _, ...KEPT_TEXTS } = FIXTURE_TEXTS;

describe.each([
  [1, { texts: FIXTURE_TEXTS, metadata: {} }, 7],
  [2, { texts: { ...KEPT_TEXTS, ...GROWN_TEXTS }, metadata: { 'a.log': { service: 'café' } } }, 19],
])('a collection of format %i', (version, expected, removedLength) => {
  test('opens and verifies, and is not changed by that', async () => {
    const files = fixture(version);
    const collection = await openCollection(memoryStorage(files), { create: true });
    expect(await contentsOf(collection)).toEqual(expected.texts);
    expect(await collection.verify()).toMatchObject({ documents: Object.keys(expected.texts).length, removedLength });
    expect((await collection.stat('a.log'))?.metadata).toEqual(expected.metadata['a.log']);
    await collection.close();
    expect([files.get('manifest')[7], files]).toEqual([version, fixture(version)]);
  });

  test('is as the docs specify, before and after each kind of change', async () => {
    const files = fixture(version);
    const collection = await openCollection(memoryStorage(files));
    const texts = { ...expected.texts };
    expect(await readBySpecification(files)).toEqual(expected);
    for (const length of [10, 14_000, 200_000, 10]) {
      const added = text(randomBytes(length));
      await collection.append('zebra.txt', randomBytes(length));
      texts['zebra.txt'] += added;
      expect(await readBySpecification(files)).toEqual({ ...expected, texts });
    }
    await collection.reclaim();
    expect([files.get('manifest')[7], await readBySpecification(files)]).toEqual([2, { ...expected, texts }]);
  });
});

test('a collection from a bucket is as the docs specify, with its ledger, before and after a change', async () => {
  const files = fixture('2-bucket');
  const many = Array.from({ length: 300 }, (_, i) => [`many/${i}`, `${i}`]);
  const texts = { ...Object.fromEntries(many), noise: text(randomBytes(13_000)) };
  const receiptOf = (generation) => [expect.any(Number), generation];
  const before = await readBySpecification(files);
  expect(before).toEqual({
    texts,
    metadata: {},
    ledger: { fence: 499_469, reservedUntil: 0, receipts: [1, 2].map(receiptOf) },
  });
  const collection = await openCollection(mockBucket(files));
  expect([await contentsOf(collection), (await collection.verify()).documents]).toEqual([texts, 301]);
  await collection.append('large', randomBytes(200_000));
  await collection.append('noise', '!');
  const after = await readBySpecification(files);
  expect(after.texts).toEqual({ ...texts, noise: `${texts.noise}!`, large: text(randomBytes(200_000)) });
  expect(after.ledger.receipts).toEqual([...before.ledger.receipts, receiptOf(4)]);
  for (const name of files.keys()) expect(name).toMatch(/^(manifest|[\da-f]{21}\.\w+)$/);
});

test('a collection of format 1 is upgraded by its first change in a bucket', async () => {
  const files = fixture(1);
  await (await openCollection(mockBucket(files))).append('new', 'text');
  expect([files.get('manifest')[7], (await readBySpecification(files)).texts]).toEqual([
    2,
    { ...FIXTURE_TEXTS, new: 'text' },
  ]);
});

test('the upgrade from format 1 is all or nothing, and a reader of the old state carries on', async () => {
  const files = fixture(1);
  const document = await (await openCollection(memoryStorage(files))).document('zebra.txt');
  const full = Object.assign(new Error('full'), { code: 'ENOSPC' });
  const failing = intercepted(files, (_, name) => name === 'manifest' && Promise.reject(full));
  await expect((await openCollection(failing)).append('zebra.txt', randomBytes(200_000))).rejects.toBe(full);
  expect(files).toEqual(fixture(1));
  await (await openCollection(memoryStorage(files))).append('zebra.txt', randomBytes(200_000));
  expect(text(await document.extract())).toBe(FIXTURE_TEXTS['zebra.txt']);
});

test('a manifest of a later version gets UNSUPPORTED_VERSION', async () => {
  const { files, open } = await inMemory();
  files.set('manifest', files.get('manifest').with(7, 3));
  await expect(open()).rejects.toThrow(failure('UNSUPPORTED_VERSION', /version 3/));
});

test('any change to the fields under a right checksum gives answers or CORRUPT_DATA', async () => {
  const { collection, files, open } = await inMemory({ a: 'one', ab: 'two' });
  await collection.reclaim();
  await collection.append('a', 'more', { metadata: { by: 'me' } });
  await collection.reclaim();
  await collection.append('ab', 'too');
  const sound = files.get('manifest');
  const fields = fieldsOf(sound);
  const outcomes = new Set();
  for (let at = 0; at < fields.length; at++) {
    for (const byte of [0, 0x31, 0x7f, 0xff]) {
      const frame = compress(fields.with(at, byte), { format: 'zstd' });
      files.set('manifest', withChecksum(new Uint8Array([...sound.subarray(0, 8), ...frame, 0, 0, 0, 0])));
      for (const read of [
        contentsOf,
        (collection) => collect(collection.search('o')),
        (collection) => collection.verify(),
      ]) {
        outcomes.add(
          await open()
            .then(read)
            .then(
              () => 'answered',
              (error) => error.code ?? error,
            ),
        );
      }
    }
  }
  expect([...outcomes].sort()).toEqual(['CORRUPT_DATA', 'answered']);
});
