// Files that a release wrote. They are never regenerated: a new format version gets a folder of its own.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildIndex, compress, decompress, factorize, loadIndex, SuffixIndex } from '../../src/index.ts';
import { BACKENDS, expectSameBytes, expectSameFactors } from '../support/assertions.js';
import { naiveFactorize, naiveSuffixArray, SCHEMES } from '../support/reference.js';

describe('format 1', () => {
  const read = (name) => readFileSync(new URL(`../fixtures/format-1/${name}`, import.meta.url));
  const text = read('text.bin');

  test.each([...BACKENDS, 'grammar-with-text'])('opens %s.lzi whole', async (name) => {
    const index = await loadIndex(read(`${name}.lzi`));
    expect(index.backend).toBe(name.replace('-with-text', ''));
    expectSameBytes(index.extract(), text);
    for (const scheme of SCHEMES) {
      expectSameFactors(index.factorize(0, text.length, { scheme, strategy: 'index' }), naiveFactorize(text, scheme));
    }
    if (!(index instanceof SuffixIndex)) return;
    expect(naiveSuffixArray(text).map((position) => index.rank(position))).toEqual([...text.keys()]);
  });

  test.each(SCHEMES.filter((scheme) => scheme !== 'lzw'))('opens %s.lzs, and still writes the same bytes', (scheme) => {
    expectSameBytes(decompress(read(`${scheme}.lzs`)), text);
    expectSameBytes(compress(text, { scheme }), read(`${scheme}.lzs`));
  });

  test('opens stored bytes', () => {
    expect(read('stored.lzs')[5]).toBe(0x81);
    expectSameBytes(decompress(read('stored.lzs')), text.subarray(13, 20));
  });
});

describe('format 2', () => {
  const read = (name) => readFileSync(new URL(`../fixtures/format-2/${name}`, import.meta.url));
  const text = read('text.bin');

  test.each(['grammar', 'grammar-with-text'])('opens %s.lzi whole', async (name) => {
    const index = await loadIndex(read(`${name}.lzi`));
    expectSameBytes(index.extract(), text);
    const options = { scheme: 'lzd', strategy: 'index' };
    expectSameFactors(index.factorize(0, text.length, options), factorize(text, options));
  });

  // A reader of version 1 alone answers it with UNSUPPORTED_VERSION.
  test('opens lzw.lzs, and still writes the same bytes', () => {
    expect([...read('lzw.lzs').subarray(4, 6)]).toEqual([2, 4]);
    expectSameBytes(decompress(read('lzw.lzs')), text);
    expectSameBytes(compress(text, { scheme: 'lzw' }), read('lzw.lzs'));
  });

  // Edits and long patterns rely on it, so the cutter's hash and the fingerprints are part of the format.
  test('has the parse that a build makes today', async () => {
    const [loaded, built] = [await loadIndex(read('grammar.lzi')), await buildIndex(text)];
    expectSameBytes(loaded.slice().save(), built.save());
  });
});

test.each(['grammar', 'grammar-with-text'])('%s.lzi of format 1 can be edited, and saves as format 2', async (name) => {
  const read = (file) => readFileSync(new URL(`../fixtures/format-1/${file}`, import.meta.url));
  const index = await loadIndex(read(`${name}.lzi`));
  expect(index.save()[7]).toBe(2);
  expectSameBytes(index.slice(3).save(), (await buildIndex(read('text.bin').subarray(3))).save());
});

test.each(['cdawg', 'rlbwt', 'suffix-tree'])('%s still saves as format 1, byte for byte', async (backend) => {
  const saved = readFileSync(new URL(`../fixtures/format-1/${backend}.lzi`, import.meta.url));
  const text = readFileSync(new URL('../fixtures/format-1/text.bin', import.meta.url));
  expectSameBytes((await buildIndex(text, { backend, keepText: saved[10] === 1 })).save(), saved);
});
