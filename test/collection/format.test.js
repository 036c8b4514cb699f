import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { compress, decompress, loadIndex } from '../../src/index.ts';
import { failure } from '../support/assertions.js';
import { withChecksum } from '../support/checksum.js';
import { FIXTURE_TEXTS } from './fixture-texts.js';
import { collect, contentsOf, documentsOf, inMemory, temporaryFolder, text } from './support.js';

const FIXTURE = 'test/fixtures/collection-1';

const fieldsOf = (file) => decompress(file.subarray(8, -4));

/** Reads a collection by docs/collections.md, with none of the product's code for collections. */
async function readBySpecification(files) {
  function open(name) {
    const bytes = [...fieldsOf(files.get(name))].reverse();
    function number() {
      const byte = bytes.pop();
      return byte < 128 ? byte : byte - 128 + 128 * number();
    }
    function key(previous) {
      const key = previous.slice(0, number());
      for (let byte = bytes.pop(); byte !== 255; byte = bytes.pop()) key.push(byte);
      return key;
    }
    return { number, key };
  }
  const nameOf = (high, low, kind) => `${[high, low].map((n) => n.toString(16).padStart(8, '0')).join('')}.${kind}`;
  function leavesOf(fields, leafColumns) {
    const [height, count] = [fields.number(), fields.number()];
    const rows = [];
    while (rows.length < count) rows.push([fields.key(rows.at(-1)?.[0] ?? [])]);
    for (let column = 0; column < (height > 0 ? 4 : leafColumns); column++)
      for (const row of rows) row.push(fields.number());
    return height > 0
      ? rows.flatMap(([, high, low]) => leavesOf(open(nameOf(high, low, 'page')), leafColumns))
      : [rows];
  }
  const manifest = open('manifest');
  for (let field = 0; field < 7; field++) manifest.number();
  const [documents, segments] = [leavesOf(manifest, 3), leavesOf(manifest, 5)];
  let whole = '';
  for (const [key, , high, low] of segments.flat()) {
    expect(Number.parseInt(text(key), 16)).toBe(whole.length);
    whole += text((await loadIndex(files.get(nameOf(high, low, 'segment')))).extract());
  }
  const contents = {};
  for (const leaf of documents) {
    let end = 0;
    for (const [key, gap, length] of leaf) {
      end += (gap % 2 === 0 ? gap / 2 : -(gap + 1) / 2) + length;
      contents[Buffer.from(key).toString()] = whole.slice(end - length, end);
    }
  }
  return contents;
}

describe('a collection of format 1', () => {
  test('opens, verifies and takes changes', async () => {
    const folder = temporaryFolder();
    cpSync(FIXTURE, folder, { recursive: true });
    const collection = await openCollection(folder);
    expect(await contentsOf(collection)).toEqual(FIXTURE_TEXTS);
    expect(await collection.verify()).toMatchObject({ documents: 1103, removedLength: 7 });
    await collection.add(documentsOf({ empty: 'no more' }));
    await collection.reclaim();
    expect(await contentsOf(collection)).toEqual({ ...FIXTURE_TEXTS, empty: 'no more' });
  });

  test('is as the docs specify, in the fixture and as written today', async () => {
    const fixture = new Map(readdirSync(FIXTURE).map((name) => [name, readFileSync(`${FIXTURE}/${name}`)]));
    expect(await readBySpecification(fixture)).toEqual(FIXTURE_TEXTS);
    expect(await readBySpecification((await inMemory(FIXTURE_TEXTS)).files)).toEqual(FIXTURE_TEXTS);
  });
});

test('a manifest of a later version gets UNSUPPORTED_VERSION', async () => {
  const { files, open } = await inMemory();
  files.set('manifest', files.get('manifest').with(7, 3));
  await expect(open()).rejects.toThrow(failure('UNSUPPORTED_VERSION', /version 3/));
});

test('any change to the fields under a right checksum gives answers or CORRUPT_DATA', async () => {
  const { files, open } = await inMemory({ a: 'one', ab: 'two' });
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
