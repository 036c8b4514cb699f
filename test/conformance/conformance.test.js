// Every backend, with and without its text, under every strategy, against the naive reference.

import { deepStrictEqual } from 'node:assert';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildIndex, compress, decompress, factorize, loadIndex, SuffixIndex } from '../../src/index.ts';
import vectors from '../fixtures/small-vectors.json';
import { expectSameBytes, expectSameFactors } from '../support/assertions.js';
import { naiveFactorize, naiveSuffixArray, naiveSuffixRange, SCHEMES } from '../support/reference.js';
import * as texts from '../support/texts.js';

const CONFIGURATIONS = [
  { backend: 'cdawg', keepText: false },
  { backend: 'cdawg', keepText: true },
  { backend: 'rlbwt', keepText: false },
  { backend: 'rlbwt', keepText: true },
  // It always keeps its text.
  { backend: 'suffix-tree', keepText: true },
  { backend: 'grammar', keepText: false },
  { backend: 'grammar', keepText: true },
];
const STRATEGIES = ['index', 'splay', 'scan', 'auto'];

const SHAPED_TEXTS = {
  'the empty text': new Uint8Array(),
  'all 256 byte values': texts.join(...[1, 255, 7].map((step) => new Uint8Array(256).map((_, i) => i * step))),
  'a run of zeros': new Uint8Array(9000),
  'a run of 255': texts.periodic(700, 255),
  'a short period': texts.periodic(9000, 'abc'),
  'a long period': texts.periodic(20_000, texts.randomBytes(77, 3)),
  'runs of many lengths': texts.padded(20_000, 700),
  'runs that grow': texts.join(...Array.from({ length: 150 }, (_, i) => texts.utf8(`${'a'.repeat(i)}b`))),
  'the Fibonacci word': texts.fibonacci(70_000),
  'the Thue–Morse word': texts.thueMorse(12_000),
  'sorted words, which make a deep tree': texts.utf8(Array.from({ length: 900 }, (_, i) => `${1000 + i} `).join('')),
  'random bits': texts.randomBytes(4000, 2),
  'random bytes': texts.randomBytes(1500),
  revisions: texts.revisions(12_000, 300),
};

/** Too long for the naive reference, and long enough to slide the reader's window and use up auto's budget. */
const LONG_TEXTS = {
  revisions: texts.revisions(1_500_000, 3000),
  'prose, whose many factors split the stabbing-max twice': texts.prose(800_000),
  'prose between repetitive stretches': texts.join(
    texts.fibonacci(900_000),
    texts.prose(60_000),
    new Uint8Array(700_000),
    texts.prose(30_000),
    texts.fibonacci(300_000),
  ),
};

const references = new Map();

function reference(bytes, scheme) {
  const key = `${scheme} ${Buffer.from(bytes).toString('latin1')}`;
  if (!references.has(key)) references.set(key, naiveFactorize(bytes, scheme));
  return references.get(key);
}

function checkFactors(index, start, end, scheme, expected) {
  for (const strategy of STRATEGIES) {
    const what = `${scheme} by ${strategy} on [${start}, ${end})`;
    expectSameFactors(index.factorize(start, end, { scheme, strategy }), expected, what);
  }
}

function checkRange(index, text, start, end) {
  const slice = text.slice(start, end);
  deepStrictEqual(index.extract(start, end), slice);
  for (const scheme of SCHEMES) checkFactors(index, start, end, scheme, reference(slice, scheme));
  if (index instanceof SuffixIndex) deepStrictEqual(index.suffixRange(start, end), naiveSuffixRange(text, start, end));
}

function checkRanks(index, text) {
  if (!(index instanceof SuffixIndex)) return;
  deepStrictEqual(
    naiveSuffixArray(text).map((position) => index.rank(position)),
    [...text.keys()],
  );
}

function* someRanges(length, count) {
  const next = texts.randomInts(length);
  yield [0, length];
  for (let i = 0; i < count; i++) {
    const start = next(length + 1);
    yield [start, start + next(Math.min(length - start, 4 << next(12)) + 1)];
  }
}

/** Pieces of a few short words, each repeated: texts with runs, periods and long repeats. */
const repetitiveText = fc
  .tuple(
    fc.array(fc.uint8Array({ minLength: 1, maxLength: 6, max: 2 }), { minLength: 3, maxLength: 3 }),
    fc.array(fc.tuple(fc.nat(2), fc.nat(60)), { maxLength: 12 }),
  )
  .map(([words, pieces]) =>
    texts.join(...pieces.map(([i, count]) => texts.periodic(count * words[i].length, words[i]))),
  );

describe.each(CONFIGURATIONS)('$backend, keepText $keepText', (options) => {
  test('cuts the paper’s example as the paper does', async () => {
    const index = await buildIndex('abaabaabc', options);
    const cut = (scheme) =>
      [...index.factorize(0, 9, { scheme, strategy: 'index' })].map((f) =>
        'abaabaabc'.slice(f.start, f.start + f.length),
      );
    expect(index.backend).toBe(options.backend);
    expect(index instanceof SuffixIndex).toBe(options.backend !== 'grammar');
    expect(cut('lz78')).toEqual(['a', 'b', 'aa', 'ba', 'ab', 'c']);
    expect(cut('lzd')).toEqual(['a', 'b', 'aa', 'baa', 'bc']);
    expect(cut('lzd-classic')).toEqual(['ab', 'aab', 'aabc']);
    expect(cut('lzmw')).toEqual(['a', 'b', 'a', 'ab', 'aab', 'c']);
    expect(cut('lzw')).toEqual(['a', 'b', 'a', 'ab', 'aa', 'b', 'c']);
  });

  test('matches the small vectors', async () => {
    for (const { text, start, end, scheme, ...expected } of vectors) {
      checkFactors(await buildIndex(text, options), start, end, scheme, expected);
    }
  });

  test('answers every range of every binary string of up to 6 bytes', async () => {
    for (let code = 1; code < 2 ** 7; code++) {
      const text = texts.utf8(code.toString(2).slice(1));
      const index = await buildIndex(text, options);
      checkRanks(index, text);
      for (let end = 0; end <= text.length; end++) {
        for (let start = 0; start <= end; start++) checkRange(index, text, start, end);
      }
    }
  });

  // A leaf of the grammar has at most 256 bytes, so each of these texts has rules.
  test('answers ranges of every string of four words of 100 bytes, from near one seam to near another', async () => {
    const words = [1, 2].map((seed) => texts.randomBytes(100, 3, seed));
    const places = [0, 99, 200, 301, 400];
    for (let code = 0; code < 2 ** 4; code++) {
      const text = texts.join(...[0, 1, 2, 3].map((bit) => words[(code >> bit) & 1]));
      const index = await buildIndex(text, options);
      for (const end of places) for (const start of places) if (start < end) checkRange(index, text, start, end);
    }
  });

  test.each(Object.entries(SHAPED_TEXTS))('answers ranges of %s, also once saved and loaded', async (_, text) => {
    const built = await buildIndex(text, options);
    for (const index of [built, await loadIndex(built.save())]) {
      checkRanks(index, text);
      for (const [start, end] of someRanges(text.length, 12)) checkRange(index, text, start, end);
    }
  });

  test('answers ranges of arbitrary texts', async () => {
    const anyText = fc.oneof(repetitiveText, fc.uint8Array({ maxLength: 200, size: 'max' }));
    const property = fc.asyncProperty(anyText, fc.nat(), fc.nat(), async (text, a, b) => {
      const index = await buildIndex(text, options);
      const [start, end] = [a % (text.length + 1), b % (text.length + 1)].sort((x, y) => x - y);
      checkRanks(index, text);
      checkRange(index, text, start, end);
      checkRange(index, text, 0, text.length);
    });
    await fc.assert(property, { seed: 78, numRuns: 120 });
  });

  test.each(Object.entries(LONG_TEXTS))('agrees with a plain scan on %s', async (_, text) => {
    const index = await buildIndex(text, options);
    const [start, end] = [1234, text.length - 99];
    const slice = text.subarray(start, end);
    expectSameBytes(index.extract(start, end), slice);
    for (const scheme of SCHEMES) {
      checkFactors(index, start, end, scheme, factorize(slice, { scheme }));
      expectSameBytes(index.compress(start, end, { scheme }), compress(slice, { scheme }));
    }
  });
});

test('the grammar moves from a deep trie to the splay tree without changing a factor', async () => {
  const text = texts.join(texts.growingRuns(1600, 16), texts.prose(20_000));
  const index = await buildIndex(text);
  for (const scheme of ['lzd', 'lzd-classic', 'lzmw']) {
    expectSameFactors(index.factorize(0, text.length, { scheme, strategy: 'index' }), factorize(text, { scheme }));
  }
});

test.each([false, true])('LZ78 and LZW cross the three tiers of the grammar, keepText %s', async (keepText) => {
  // A run of 2.1 MB has factors of 2,048 bytes, which is where the last tier starts.
  const run = (length) => new Uint8Array(length);
  const cutRuns = Array.from({ length: 600 }, (_, i) => texts.join(run(1900 + i), texts.randomBytes(9, 2, i + 1)));
  const text = texts.join(run(2_500_000), texts.fibonacci(3_000_000), texts.prose(20_000), ...cutRuns, run(9000));
  const index = await buildIndex(text, { keepText });
  for (const scheme of ['lz78', 'lzw']) {
    for (const end of [2 ** 21, 2_400_000, ...[0, 130, 1100, 2040].map((less) => text.length - less)]) {
      expectSameFactors(index.factorize(5, end, { scheme }), factorize(text.subarray(5, end), { scheme }));
    }
  }
});

test('an entry of LZW serves as the very next factor', () => {
  const factors = factorize('aaaaaaab', { scheme: 'lzw' });
  expect([...factors.lengths]).toEqual([1, 2, 3, 1, 1]);
  expect(factors.at(2)).toEqual({
    number: 3,
    start: 3,
    length: 3,
    left: { kind: 'factor', number: 2 },
    right: { kind: 'byte', byte: 97 },
  });
  expect(factors.at(3).left).toEqual({ kind: 'empty' });
});

describe.each(SCHEMES)('%s without an index', (scheme) => {
  test.each(Object.entries(SHAPED_TEXTS))('factorizes, decodes and round-trips %s', (_, text) => {
    const factors = factorize(text, { scheme });
    expectSameFactors(factors, reference(text, scheme));
    expectSameBytes(factors.decode(), text);
    expectSameBytes(decompress(compress(text, { scheme })), text);
  });
});

test('the naive reference matches the small vectors', () => {
  for (const { text, start, end, scheme, ...expected } of vectors) {
    expect(naiveFactorize(texts.utf8(text).subarray(start, end), scheme)).toEqual(expected);
  }
});
