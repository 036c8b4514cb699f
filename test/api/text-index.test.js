import { describe, expect, test } from 'vitest';
import * as decoderOnly from '../../src/decompress.ts';
import * as lzslice from '../../src/index.ts';
import { BACKENDS, failure } from '../support/assertions.js';
import { naiveFactorize, SCHEMES } from '../support/reference.js';
import { revisions, utf8 } from '../support/texts.js';

const { buildIndex, compress, factorize, TextIndex } = lzslice;

test('the entries export the promised names and no others', () => {
  expect(Object.keys(lzslice).sort()).toEqual([
    ...['Factorization', 'LzsliceError', 'SuffixIndex', 'TextIndex', 'buildIndex', 'compress', 'compressStream'],
    ...['decompress', 'decompressStream', 'diff', 'factorize', 'loadIndex', 'measure', 'phrases'],
  ]);
  expect(Object.keys(decoderOnly).sort()).toEqual(['LzsliceError', 'decompress', 'decompressStream']);
  expect(() => new TextIndex()).toThrow(failure('INVALID_INPUT', /buildIndex/));
});

test('a range defaults to the whole text, the scheme to lz78, and for compress to lzd', async () => {
  const text = 'abaabaabc'.repeat(9);
  const index = await buildIndex(text);
  expect(index.factorize()).toEqual(factorize(text, { scheme: 'lz78' }));
  expect(index.countFactors(4)).toBe(factorize(text.slice(4)).count);
  expect(index.extract(undefined, 3)).toEqual(utf8('aba'));
  expect(index.compress()).toEqual(compress(text, { scheme: 'lzd' }));
  expect(compress(text)).toEqual(index.compress());
});

test.each([
  [-1, 3, /start must be an integer from 0 to 5, found -1/],
  [0.5, 3, /found 0.5/],
  [3, 2, /end must be an integer from 3 to 5, found 2/],
  [0, 6, /found 6/],
  [2 ** 32, 2 ** 32 + 1, /found 4294967296/],
  [Number.NaN, 3, /found NaN/],
  [0, Number.POSITIVE_INFINITY, /found Infinity/],
  ['0', 3, /found "0"/],
  [null, 3, /found null/],
  [0n, 3, /found 0n/],
  [{ scheme: 'lzd' }, undefined, /found a value of type Object/],
])('the range %s to %s is refused, never clamped', async (start, end, message) => {
  const index = await buildIndex('babac', { backend: 'cdawg' });
  for (const method of ['factorize', 'countFactors', 'compress', 'extract', 'suffixRange']) {
    expect(() => index[method](start, end)).toThrow(failure('INVALID_RANGE', message));
  }
  expect(() => index.profile({ window: 1, start, end })).toThrow(failure('INVALID_RANGE', message));
  expect(index.countFactors()).toBe(4);
});

test('rank needs a position inside the text', async () => {
  const [index, empty] = await Promise.all(['babac', ''].map((text) => buildIndex(text, { backend: 'rlbwt' })));
  for (const position of [5, -1, undefined]) expect(() => index.rank(position)).toThrow(failure('INVALID_RANGE'));
  expect(() => empty.rank(0)).toThrow(failure('INVALID_RANGE', /empty/));
});

test.each([
  [{ scheme: 'lzx' }, /scheme must be one of "lz78", "lzd", "lzd-classic", "lzmw", "lzw", found "lzx"/],
  [{ scheme: null }, /found null/],
  [{ strategy: 'toString' }, /strategy/],
  ['lzd', /options must be an object, found "lzd"/],
  [null, /options must be an object, found null/],
])('the query options %j are refused', async (options, message) => {
  const index = await buildIndex('babac');
  for (const method of ['factorize', 'countFactors', 'compress']) {
    expect(() => index[method](0, 5, options)).toThrow(failure('INVALID_OPTION', message));
  }
});

test.each([
  [{ backend: 'fm' }],
  [{ keepText: 'yes' }],
  [{ keepText: 1 }],
  [{ onProgress: 1 }],
  [{ signal: {} }],
  [{ signal: null }],
  ['cdawg'],
])('the build options %j are refused', async (options) => {
  await expect(buildIndex('babac', options)).rejects.toThrow(failure('INVALID_OPTION'));
});

describe('profile', () => {
  const text = revisions(2000, 300);

  test.each(BACKENDS)('counts the factors of each whole window on %s', async (backend) => {
    const index = await buildIndex(text, { backend, keepText: false });
    for (const scheme of SCHEMES) {
      const expected = [50, 450, 850, 1250].map(
        (start) => naiveFactorize(text.subarray(start, start + 700), scheme).left.length,
      );
      for (const strategy of ['index', 'scan', 'auto']) {
        expect([...index.profile({ scheme, strategy, window: 700, step: 400, start: 50, end: 1950 })]).toEqual(
          expected,
        );
      }
    }
  });

  test('steps by the window unless told otherwise, and leaves out a partial window', async () => {
    const index = await buildIndex('aaabcdab');
    expect(index.profile({ window: 3 })).toEqual(Uint32Array.of(2, 3));
    expect(index.profile({ window: 9 })).toEqual(new Uint32Array());
    expect(index.profile({ window: 2 ** 32 + 1 })).toEqual(new Uint32Array());
    expect(index.profile({ window: 3, step: 2 ** 32 })).toEqual(Uint32Array.of(2));
  });

  test('is right across batches of windows', async () => {
    const long = revisions(70_000, 501).map((byte) => byte % 2);
    const counts = (await buildIndex(long)).profile({ window: 3, step: 1 });
    const expected = [...counts.keys()].map((i) => (long[i] === long[i + 1] ? 2 : 3));
    expect([...counts]).toEqual(expected);
    expect(counts.length).toBe(69_998);
  });

  test.each([[undefined], [{}], [{ window: 0 }], [{ window: 1.5 }], [{ window: 2, step: 0 }]])(
    'refuses %j',
    async (options) => {
      const index = await buildIndex('babac');
      expect(() => index.profile(options)).toThrow(failure('INVALID_OPTION', /window|step/));
    },
  );
});

test('a disposed index refuses every query, can be disposed again, and leaves its neighbours alone', async () => {
  const [index, neighbour] = await Promise.all(
    ['babac', 'other'].map((text) => buildIndex(text, { backend: 'cdawg' })),
  );
  index[Symbol.dispose]();
  index.dispose();
  for (const method of [
    'factorize',
    'countFactors',
    'compress',
    'extract',
    'profile',
    'save',
    'saveStream',
    'rank',
    'suffixRange',
  ]) {
    expect(() => index[method]()).toThrow(failure('DISPOSED'));
  }
  expect(index.length).toBe(5);
  expect(neighbour.extract()).toEqual(utf8('other'));
});

test('buildIndex and measure refuse a range in their options, since they read the whole source', async () => {
  for (const task of [buildIndex, lzslice.measure]) {
    for (const options of [{ start: 1 }, { end: 2 }]) {
      await expect(task('babac', options)).rejects.toThrow(failure('INVALID_OPTION', /no option (start|end)/));
    }
    expect((await task('babac', { start: 0, colour: 'red' })).length).toBe(5);
  }
});
