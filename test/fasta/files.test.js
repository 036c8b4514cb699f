// Adding, restoring and removing FASTA files, and what other changes to a collection do to them.

import { gzipSync, zstdCompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.js';
import { addFasta, readRegion, removeFasta, restoreFasta } from '../../src/fasta.js';
import { mockBucket } from '../collection/buckets.js';
import { contentsOf, documentsOf, inMemory, sizeOf } from '../collection/support.js';
import { failure } from '../support/assertions.js';
import { SEED } from '../support/texts.js';
import { bgzip, inChunks, naiveRecords, randomBases, softMasked, untidyFile, wrapped } from './naive.js';

const restored = async (...args) => `${Buffer.concat(await Array.fromAsync(restoreFasta(...args)))}`;
const namesIn = async (collection) => (await collection.list()).map(({ name }) => name);

async function withFiles(files) {
  const made = await inMemory();
  await addFasta(made.collection, documentsOf(files), { threads: 1 });
  return made;
}

test('any file comes back byte for byte, and its records hold their bases as capitals', async () => {
  const texts = Array.from({ length: 72 }, (_, i) => untidyFile(72 * (SEED - 1) + i, `f${i}r`));
  const forms = [
    (text) => text,
    (text) => inChunks(text, 1),
    (text) => inChunks(text, 61),
    gzipSync,
    bgzip,
    zstdCompressSync,
  ];
  const { collection } = await inMemory();
  const records = texts.flatMap((text) => [...naiveRecords(text)]);
  const files = texts.map((text, i) => ({ name: `${i}.fa`, source: forms[i % forms.length](text) }));
  expect(await addFasta(collection, files)).toEqual({
    files: 72,
    records: records.length,
    bases: records.reduce((sum, [, bases]) => sum + bases.length, 0),
  });
  for (const [i, text] of texts.entries()) expect(await restored(collection, `${i}.fa`)).toBe(text);
  expect(await contentsOf(collection)).toMatchObject(
    Object.fromEntries(records.map(([name, bases]) => [name, bases.toUpperCase()])),
  );
});

test.each(['', '\ufeff', '\n \n', '>a', '>a\n>b', '>a\nA', `>a\n${'\n'.repeat(200_000)}c`])(
  'so does case %#',
  async (text) => {
    expect(await restored((await withFiles({ f: text })).collection, 'f')).toBe(text);
  },
);

test.each([65_535, 65_536, 65_537, 2_300_000])('so does a soft-masked chromosome of %i bases', async (length) => {
  const bases = softMasked(randomBases(1000).repeat(2300).slice(0, length), 300);
  const text = `>one\n${wrapped(bases, 70, '\r\n')}>two\n${bases.toLowerCase()}`;
  expect((await restored((await withFiles({ f: text })).collection, 'f')) === text).toBe(true);
});

test('the layout is as its specification says', async () => {
  const { collection } = await withFiles({ f: '\ufeff\n>a b\r\nACg\r\nt-A\r\ncc\r\n\r\n\r\n>c\nnN' });
  expect(await contentsOf(collection)).toEqual({
    f: '3395925172 bom\n0n\n8 >a b\n2 3 1\n0rn 2x3rn 2rnrn 0rn\n2 >c\n0 1\n0n 2\n',
    a: 'ACGT-ACC',
    c: 'NN',
  });
  expect((await collection.list()).map(({ metadata }) => metadata)).toEqual([
    { fastaFile: 'f', fastaLine: '3' },
    { fastaFile: 'f', fastaLine: '6' },
    { fastaLayout: '1' },
  ]);
});

test('records share their repeats however they are written', async () => {
  const bases = randomBases(100_000);
  const copies = Array.from(
    { length: 20 },
    (_, i) => `>r${i}\n${wrapped(i % 2 ? bases : bases.toLowerCase(), 50 + i)}`,
  );
  const [one, all] = [await withFiles({ f: copies[0] }), await withFiles({ f: copies.join('') })];
  await one.collection.reclaim();
  expect(sizeOf(all.files)).toBeLessThan(1.1 * sizeOf(one.files));
});

test.each([
  ['>a\nAC\n>b\n\n>a x\nGT\n', /^bad, line 5: the name "a" comes twice, first on line 1$/],
  ['>a\r\nAC\r\n>g1\r\n', /^bad, line 3: the name "g1" comes twice, first on line 1 of good$/],
  ['>a\rAC\r>old\r', /^bad, line 3: the name "old" comes twice: the collection has it from earlier/],
  ['>plain\n', /line 1: .* the collection has a document of that name/],
  ['>bad\n', /line 1: the name "bad" is a file's name too/],
  ['@read\nACGT\n+\nIIII\n', /line 1: found FASTQ/],
  ['>a\nAC\n@read\nACGT\n+\nIIII\n', /line 3: found FASTQ/],
  ['\n\nACGT\n>a\n', /line 3: found text before the first header/],
  ['; a comment\n>a\n', /line 1: found text before the first header/],
  ['>a\nAC\n; a comment\n', /line 3: found ";"/],
  ['>a\nACGT>b\nAC\n', /line 2: found ">" inside a line/],
  ['>a\nAC\n\ufeff>b\n', /line 3: found the byte 0xef/],
  ['>a\nAC\n> \nGT\n', /line 3: the header has no name/],
  [`>${'n'.repeat(4097)}\n`, /line 1: the name has over 4096 bytes/],
  [Buffer.from('>caf\xe9\n', 'latin1'), /line 1: the record's name is not UTF-8/],
  [Buffer.from('\ufeff>a\nAC\n', 'utf16le'), /line 1: found UTF-16/],
  [Buffer.from('>a\nAC\n', 'utf16le'), /line 1: found UTF-16/],
])('bad file %# is an error that gives the line, and adds nothing', async (source, message) => {
  const { collection } = await withFiles({ earlier: '>old\nAC\n' });
  await collection.add([{ name: 'plain', source: 'text' }]);
  for (const bad of [source, inChunks(source, 1)]) {
    const adding = addFasta(collection, documentsOf({ good: '>g1\nAC\n', bad }));
    await expect(adding).rejects.toEqual(failure('INVALID_INPUT', message));
  }
  expect(await namesIn(collection)).toEqual(['earlier', 'old', 'plain']);
});

test('a truncated file, an abort or a bad argument adds nothing either', async () => {
  const { collection } = await inMemory();
  const add = (source, options) => addFasta(collection, [{ name: 'f.fa', source }], options);
  await expect(add(gzipSync('>a\nACGT\n').subarray(0, -1))).rejects.toEqual(failure('CORRUPT_DATA', /^f.fa: the gzip/));
  const controller = new AbortController();
  async function* stalling() {
    yield Buffer.from('>a\nACGT');
    controller.abort('enough');
    await new Promise(() => {});
  }
  await expect(add(stalling(), { signal: controller.signal })).rejects.toBe('enough');
  await expect(add(7)).rejects.toEqual(failure('INVALID_INPUT'));
  await expect(add('>a', { onError() {} })).rejects.toEqual(failure('INVALID_OPTION'));
  await expect(addFasta(collection, '>a\nACGT')).rejects.toEqual(failure('INVALID_INPUT'));
  await expect(addFasta('folder', [])).rejects.toEqual(failure('INVALID_INPUT', /expected a collection/));
  expect(await namesIn(collection)).toEqual([]);
});

test.each([3, 1500])('a file that is added again drops the %i records that it no longer has', async (count) => {
  const dropped = Array.from({ length: count }, (_, i) => `>gone${i}\nAC\n`).join('');
  const { collection, open } = await withFiles({ f: `${dropped}>kept\nAC\n>moved\nGG\n`, other: '>o\nT\n' });
  await addFasta(collection, documentsOf({ f: '>new\nTT\n>kept\nacg\n', g: '>moved\nCC\n' }));
  const reader = await open();
  expect(await namesIn(reader)).toEqual(['f', 'g', 'kept', 'moved', 'new', 'o', 'other']);
  expect(await reader.verify()).toMatchObject({ documents: 7 });
  await reader.reclaim();
  expect(await restored(reader, 'f')).toBe('>new\nTT\n>kept\nacg\n');
  await removeFasta(reader, 'f');
  expect(await namesIn(reader)).toEqual(['g', 'moved', 'o', 'other']);
  await expect(removeFasta(reader, 'o')).rejects.toEqual(failure('NOT_FOUND', /no FASTA file named "o"/));
});

test.each([1, 200_000])('so it does in a bucket, with %i bases', async (length) => {
  const storage = mockBucket(new Map());
  await using collection = await openCollection(storage, { create: true });
  const text = `>b\n${randomBases(length)}\n`;
  for (const source of ['>a\nAC\n', text]) await addFasta(collection, [{ name: 'f', source }], { threads: 1 });
  expect([await namesIn(collection), await restored(collection, 'f')]).toEqual([['b', 'f'], text]);
  expect(await collection.verify()).toMatchObject({ documents: 2 });
});

test.each([
  ['removed', (collection) => collection.remove('b')],
  ['replaced', (collection) => collection.add([{ name: 'b', source: 'GG' }])],
  ['appended to', (collection) => collection.append('b', 'T')],
  [
    'replaced by a merge',
    async (collection) => collection.merge([memoryStorage((await withFiles({ g: '>x\nA\n>b\nGG\n' })).files)]),
  ],
])('a record that has been %s is never passed off as its file has it', async (how, change) => {
  const { collection } = await withFiles({ f: '>a\nac\n>b\ngt\n>c\nTT\n' });
  await change(collection);
  await expect(restored(collection, 'f')).rejects.toEqual(failure('NOT_FOUND', /"b" of f has been removed or changed/));
  const missing = [];
  expect(await restored(collection, 'f', { onMissing: (name) => missing.push(name) })).toBe('>a\nac\n>c\nTT\n');
  expect(missing).toEqual(['b']);
  if (!how.includes('merge')) await expect(readRegion(collection, 'b')).rejects.toEqual(failure('NOT_FOUND'));
});

test('merged files stay whole, and the records that a merged file has displaced say so', async () => {
  const { collection } = await withFiles({ f: '>a\nac\n>b\nAC\n', g: '>c\ngt\n' });
  await collection.merge([memoryStorage((await withFiles({ f: '>d\nGG\n', h: '>e\ntt' })).files)]);
  const texts = await Promise.all(['f', 'g', 'h'].map((name) => restored(collection, name)));
  expect(texts).toEqual(['>d\nGG\n', '>c\ngt\n', '>e\ntt']);
  for (const name of 'ab') {
    await expect(readRegion(collection, name)).rejects.toEqual(failure('NOT_FOUND', /add that file again/));
  }
});

test('a layout that is damaged or newer is refused, and adding the file again mends it', async () => {
  const text = '>a\nACgt\nAC\n';
  const { collection } = await withFiles({ f: text });
  const layout = (await contentsOf(collection)).f;
  const forge = (source, fastaLayout = '1') => collection.add([{ name: 'f', source, metadata: { fastaLayout } }]);
  const forgeries = [
    ['2 2', '2 3'],
    ['2 2', '2 99999'],
    ['2 2', 'x'],
    ['4n', '5n'],
    ['4n', '3n'],
    ['4n', '9999999999999x0'],
    ['4n', '0x4n'],
    ['6 >a', '6 a'],
    [/\n[^\n]*\n$/, ''],
  ];
  for (const [part, forged] of forgeries) {
    await forge(layout.replace(part, forged));
    await expect(restored(collection, 'f'), forged).rejects.toEqual(failure('CORRUPT_DATA'));
  }
  await addFasta(collection, documentsOf({ f: '>b\nT\n' }));
  expect(await namesIn(collection)).toEqual(['b', 'f']);
  await forge(layout, '2');
  await expect(restored(collection, 'f')).rejects.toEqual(failure('UNSUPPORTED_VERSION'));
});

test('the first version of the layout keeps opening', async () => {
  await using collection = await openCollection('test/fixtures/fasta-1');
  expect(await restored(collection, 'sample.fa')).toBe('\ufeff\n>a b\r\nACg\r\nt-A\r\ncc\r\n\r\n\r\n>c\nnN');
  expect(`${Buffer.from((await readRegion(collection, 'a:2-7')).bases)}`).toBe('Cgt-Ac');
});
