// Generated texts at the paper's size and at the limits. These need about 10 GB of memory.

import { expect, test } from 'vitest';
import { buildIndex, decompress, factorize, loadIndex, measure } from '../../src/index.ts';
import { expectSameBytes, expectSameFactors, failure } from '../support/assertions.js';
import { SCHEMES } from '../support/reference.js';
import { fibonacci, periodic, randomBytes, revisions } from '../support/texts.js';

test.each([
  ['cdawg', 8192],
  ['rlbwt', 0.0276 * 2 ** 20],
  ['suffix-tree', 11 * 2 ** 27],
  ['grammar', 8192],
])('%s gives the known counts on 2^27 bytes of the Fibonacci word, in at most %i bytes', async (backend, bytes) => {
  const index = await buildIndex(fibonacci(2 ** 27), { backend, keepText: false });
  expect(index.byteLength).toBeLessThanOrEqual(bytes);
  for (const strategy of ['index', 'auto']) {
    expect(SCHEMES.map((scheme) => index.countFactors(0, 2 ** 27, { scheme, strategy }))).toEqual([
      267_812, 61, 43, 86, 268_272,
    ]);
  }
  index.dispose();
});

test('2^27 bytes of the Fibonacci word have the known measures', async () => {
  expect(Object.values(await measure(fibonacci(2 ** 27)))).toEqual([2 ** 27, 2, 123, 20, 39, 267_812, 2]);
});

test('a text within the limit whose CDAWG outgrows Wasm memory gets TOO_LARGE', async () => {
  await expect(buildIndex(new Uint8Array(2 ** 27), { backend: 'cdawg' })).rejects.toThrow(
    failure('TOO_LARGE', /4 GiB/),
  );
});

test('the suffix tree takes a text of exactly the limit, and loads again', async () => {
  const text = periodic(192 * 2 ** 20, randomBytes(1000));
  const built = await buildIndex(text, { backend: 'suffix-tree' });
  const index = await loadIndex(built.saveStream());
  built.dispose();
  const start = text.length - 50_000;
  expectSameFactors(index.factorize(start, text.length, { strategy: 'index' }), factorize(text.subarray(start)));
  index.dispose();
});

async function* repeated(piece, length) {
  for (let offset = 0; offset < length; offset += piece.length) yield piece.subarray(0, length - offset);
}

test('the grammar takes 2^32 - 2 bytes, and not one more', async () => {
  const piece = periodic(2 ** 20, 'ab');
  const index = await loadIndex((await buildIndex(repeated(piece, 2 ** 32 - 2))).save());
  const tail = piece.subarray(0, -2);
  expectSameBytes(index.extract(index.length - tail.length), tail);
  for (const scheme of SCHEMES) {
    const counts = [];
    for (const strategy of ['index', 'scan', 'auto']) {
      expectSameFactors(
        index.factorize(index.length - tail.length, undefined, { scheme, strategy }),
        factorize(tail, { scheme }),
      );
      if (!['lz78', 'lzw'].includes(scheme) || strategy !== 'scan')
        counts.push(index.countFactors(0, index.length, { scheme, strategy }));
    }
    expect(new Set(counts).size).toBe(1);
  }
  expect(() => index.compress()).toThrow(failure('TOO_LARGE', /3 GiB/));
  const long = decompress(index.compress(1, 2 ** 31 + 9), { maxLength: 2 ** 32 });
  expect([long.length, ...long.subarray(-2)]).toEqual([2 ** 31 + 8, 98, 97]);
  await expect(buildIndex(repeated(piece, 2 ** 32 - 1))).rejects.toThrow(failure('TOO_LARGE', /4294967294/));
});

test('streams carry an index above 2 GiB', async () => {
  const piece = revisions(2 ** 20, 9000);
  const built = await buildIndex(repeated(piece, 2 ** 31 + 2 ** 20), { keepText: true });
  const index = await loadIndex(built.saveStream());
  built.dispose();
  expect(index.byteLength).toBeGreaterThan(2 ** 31);
  expectSameBytes(index.extract(2 ** 31), piece);
  for (const strategy of ['index', 'scan']) {
    expectSameFactors(
      index.factorize(2 ** 31, undefined, { scheme: 'lzd', strategy }),
      factorize(piece, { scheme: 'lzd' }),
    );
  }
});
