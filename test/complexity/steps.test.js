// Bounds on time and space, checked by the debug kernels' step counter and by bytes of scratch space.

import { describe, expect, test } from 'vitest';
import { buildIndex } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { BACKENDS } from '../support/assertions.js';
import { SCHEMES } from '../support/reference.js';
import * as texts from '../support/texts.js';

const bare = (text, backend) => buildIndex(text, { backend, keepText: false });

function worstSteps(index, query) {
  const next = texts.randomInts(5);
  const positions = [0, index.length - 200, ...Array.from({ length: 300 }, () => next(index.length - 200))];
  return Math.max(...positions.map((position) => costOf(index, () => query(position)).steps));
}

function parseCost(index, options, start = 0, end = index.length) {
  let count;
  const cost = costOf(index, () => {
    count = index.countFactors(start, end, options);
  });
  return { ...cost, count, perFactor: cost.steps / count };
}

const RUNS = {
  'one letter': (length) => texts.periodic(length, 'a'),
  'one letter between two others': (length) => texts.utf8(`b${'a'.repeat(length - 2)}c`),
  'a period': (length) => texts.periodic(length, 'abc'),
  'runs of zeros': (length) => texts.padded(length, length / 8),
};

describe.each(Object.entries(RUNS))('on %s', (_, make) => {
  test.each(['cdawg', 'rlbwt', 'suffix-tree'])(
    '%s finds a rank range in steps that grow with lg n',
    async (backend) => {
      for (const lg of [10, 14, 18]) {
        const index = await bare(make(2 ** lg), backend);
        const steps = worstSteps(index, (start) =>
          index.suffixRange(start, start + Math.ceil((index.length - start) / 3)),
        );
        expect(steps).toBeGreaterThan(0);
        expect(steps).toBeLessThan(14 * lg);
      }
    },
  );

  test.each(['cdawg', 'rlbwt', 'grammar'])('%s extracts in O(length + lg n) steps', async (backend) => {
    const index = await bare(make(2 ** 18), backend);
    expect(worstSteps(index, (start) => index.extract(start, start + 1))).toBeLessThan(14 * 18);
    expect(worstSteps(index, (start) => index.extract(start, start + 200))).toBeLessThan(3 * 200 + 14 * 18);
  });
});

test('the CDAWG extracts ordinary text in under two steps a byte', async () => {
  const index = await bare(texts.revisions(2 ** 18, 50_000), 'cdawg');
  expect(costOf(index, () => index.extract(1000, 41_000)).steps).toBeLessThan(2 * 40_000);
});

test.each(SCHEMES)('many %s factors cost no more steps each than a few, by suffix ranks', async (scheme) => {
  const index = await bare(texts.prose(2 ** 21), 'suffix-tree');
  const [few, many] = [2 ** 15, 2 ** 21].map((end) => parseCost(index, { scheme, strategy: 'index' }, 0, end));
  expect(many.count).toBeGreaterThan(20 * few.count);
  expect(many.perFactor).toBeLessThan(few.perFactor);
  expect(many.scratchBytes).toBeLessThan(400 * many.count);
});

describe.each(BACKENDS)('%s', (backend) => {
  test.each(SCHEMES)('spends O(lg n) steps a factor on %s, however long the factors', async (scheme) => {
    for (const text of [texts.periodic(2 ** 19, 'a'), texts.fibonacci(2 ** 19)]) {
      const { perFactor } = parseCost(await bare(text, backend), { scheme, strategy: 'index' });
      // The grammar pays an LCE query for each of lg z comparisons.
      expect(perFactor).toBeLessThan(backend === 'grammar' ? 2500 : 400);
    }
  });

  test('keeps the tree shallow when entries arrive in order', async () => {
    const pairs = Uint8Array.from({ length: 2 ** 16 }, (_, i) => (i % 2 ? (i >> 1) & 255 : i >> 9));
    const { perFactor, count } = parseCost(await bare(pairs, backend), { scheme: 'lzd-classic', strategy: 'index' });
    expect(count).toBeGreaterThan(10_000);
    expect(perFactor).toBeLessThan(150);
  });

  test('pays little more where the longest matches cross the end of the range than where the text ends there', async () => {
    // The dictionary learns hundreds of nested pieces of one word, and the range ends inside another copy of it.
    const word = texts.randomBytes(2048, 200, 3);
    const prefixes = Array.from({ length: 500 }, (_, i) => texts.join(word.subarray(0, 2048 - i), Uint8Array.of(255)));
    const text = texts.join(...prefixes, word, word);
    const end = text.length - 3000;
    const [whole, cut] = [await bare(text, backend), await bare(text.subarray(0, end), backend)];
    for (const scheme of SCHEMES) {
      const options = { scheme, strategy: 'index' };
      expect(parseCost(whole, options, 0, end).steps).toBeLessThan(1.3 * parseCost(cut, options).steps);
    }
  });

  test('keeps LZ78’s dictionary shallow when entries arrive in order', async () => {
    const triples = Uint8Array.from({ length: 3 * 2 ** 16 }, (_, i) => [(i / 3) >> 8, i / 3, 0][i % 3]);
    const { perFactor, count, scratchBytes } = parseCost(await bare(triples, backend), { strategy: 'index' });
    expect(count).toBeGreaterThan(50_000);
    expect(perFactor).toBeLessThan(150);
    expect(scratchBytes).toBeLessThan(800_000 + 400 * count);
  });

  test('passes over the LZ78 entries that do not fit in at most a step each, once a range', async () => {
    // After 1000 factors a^1 to a^1000, all of them match at the last byte of the range, and none fits.
    const index = await bare(texts.periodic(2 ** 20, 'a'), backend);
    const [without, withLast] = [0, 2].map((more) => parseCost(index, { strategy: 'index' }, 0, 500_500 + more));
    expect([without.count, withLast.count]).toEqual([1000, 1001]);
    expect(withLast.steps - without.steps).toBeLessThan(backend === 'grammar' ? 3000 : 1000 + 300);
  });

  test('auto keeps to the index’s bound on a range that is part ordinary and part repetitive', async () => {
    // The grammar scans so fast that its index only draws level at 2^22 bytes.
    const [ordinary, repetitive] = [texts.prose(2 ** 10), texts.fibonacci(2 ** (backend === 'grammar' ? 24 : 22))];
    for (const text of [texts.join(ordinary, repetitive), texts.join(repetitive, ordinary)]) {
      const index = await bare(text, backend);
      const [auto, scan, indexed] = ['auto', 'scan', 'index'].map((strategy) =>
        parseCost(index, { scheme: 'lzd', strategy }),
      );
      expect(auto.steps).toBeLessThan(3 * indexed.steps);
      expect(auto.steps).toBeLessThan(scan.steps / 4);
    }
  });

  test('auto returns to scanning after a repetitive stretch', async () => {
    const index = await buildIndex(texts.join(new Uint8Array(2 ** 19), texts.prose(2 ** 19)), {
      backend,
      keepText: true,
    });
    const [auto, indexed] = ['auto', 'index'].map((strategy) => parseCost(index, { scheme: 'lzd', strategy }));
    expect(auto.steps).toBeLessThan(indexed.steps / 2);
  });

  test.each(['index', 'scan', 'auto'])('needs O(z) scratch space under %s', async (strategy) => {
    const index = await bare(texts.fibonacci(2 ** 22), backend);
    for (const scheme of SCHEMES) {
      const { scratchBytes, count } = parseCost(index, { scheme, strategy });
      expect(scratchBytes).toBeLessThan(800_000 + 400 * count);
    }
  });
});
