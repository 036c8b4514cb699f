// Files that a release wrote. They are never regenerated: a new format version gets a folder of its own.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compress, decompress, loadIndex, SuffixIndex } from '../../src/index.ts';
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

  test.each(SCHEMES)('opens %s.lzs, and still writes the same bytes', (scheme) => {
    expectSameBytes(decompress(read(`${scheme}.lzs`)), text);
    expectSameBytes(compress(text, { scheme }), read(`${scheme}.lzs`));
  });

  test('opens stored bytes', () => {
    expect(read('stored.lzs')[5]).toBe(0x81);
    expectSameBytes(decompress(read('stored.lzs')), text.subarray(13, 20));
  });
});
