// Bounds on time and space, checked by the debug kernels' step counter and by bytes of scratch space.
//
// A bound is only worth testing if the slow way breaks it. Where a strategy takes the slow way, the test shows that too.

import { beforeAll, describe, expect, test } from 'vitest';
import { buildIndex, measure } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { drafts } from '../grammar/texts.js';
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

/** Every string of `order` letters out of four, once. Its LCP array is a nest of repetitions. */
function deBruijn(order) {
  const seen = new Uint8Array(4 ** order);
  let last = 0;
  return new Uint8Array(4 ** order).map(() => {
    const start = (4 * last) % seen.length;
    last = [3, 2, 1, 0].map((letter) => start + letter).find((string) => !seen[string]);
    seen[last] = 1;
    return last % 4;
  });
}

test.each([
  ['random bits', (lg) => texts.randomBytes(2 ** lg, 2)],
  ['a de Bruijn word', (lg) => deBruijn(lg / 2)],
  ['the Fibonacci word and noise', (lg) => texts.join(texts.fibonacci(2 ** lg / 2), texts.randomBytes(2 ** lg / 2, 4))],
])('where n/r is small, the steps of the RLBWT do not grow with n, on %s', async (_, make) => {
  const costs = [];
  for (const text of [make(16), make(20)]) {
    expect(text.length / (await measure(text)).bwtRuns).toBeLessThan(3);
    const index = await bare(text, 'rlbwt');
    const worstRange = (length) => worstSteps(index, (start) => index.suffixRange(start, start + length));
    costs.push({
      // The shorter the string, the further apart the ends of its interval.
      short: Math.max(worstRange(1), worstRange(2)),
      long: worstRange(200),
      parse: worstSteps(index, (start) => index.countFactors(start, start + 6, { strategy: 'index' })),
    });
  }
  const [small, large] = costs;
  // A plain tree of minima takes four more steps for a text 16 times as long.
  expect(large.short).toBeLessThanOrEqual(small.short + 2);
  expect(large.long).toBeLessThanOrEqual(16);
  expect(large.parse).toBeLessThanOrEqual(1.2 * small.parse);
});

test('the CDAWG extracts ordinary text in under two steps a byte', async () => {
  const index = await bare(texts.revisions(2 ** 18, 50_000), 'cdawg');
  expect(costOf(index, () => index.extract(1000, 41_000)).steps).toBeLessThan(2 * 40_000);
});

describe('by suffix ranks', () => {
  let index;
  beforeAll(async () => {
    index = await bare(texts.prose(2 ** 20), 'suffix-tree');
  });

  test.each(['lz78', 'lzd', 'lzmw', 'lzw'])('many %s factors take far fewer steps than in one splay tree', (scheme) => {
    const [ours, splay] = ['index', 'splay'].map((strategy) => parseCost(index, { scheme, strategy }));
    expect(ours.count).toBeGreaterThan(50_000);
    expect(ours.steps).toBeLessThan(0.7 * splay.steps);
    expect(ours.scratchBytes).toBeLessThan(400 * ours.count);
  });
});

test('LZD on the grammar leaves a trie whose paths grow long', async () => {
  // Each factor is the one before it and a word, so in the trie it would pass a node for each earlier factor.
  const count = 10_000;
  const longest = await bare(texts.join(Uint8Array.of(1), new Uint8Array(16 * count)), 'grammar');
  let index = longest.slice(0, 0);
  for (let words = 1; words <= count; words++) {
    const [before, run] = [index, longest.slice(0, 1 + 16 * words)];
    index = before.replace(before.length, before.length, run);
    before.dispose();
    run.dispose();
  }
  const options = { scheme: 'lzd', strategy: 'index' };
  const [most, all] = [0.9, 1].map((share) => parseCost(index, options, 0, Math.floor(share * index.length)));
  expect(all.count).toBeLessThan(1.1 * count);
  expect((all.steps - most.steps) / (all.count - most.count)).toBeLessThan(0.7 * most.count);
});

test.each([
  ['prose', texts.prose(50_000)],
  ['padding', texts.padded(50_000, 3000)],
])('LZD on the grammar passes over drafts of %s by tiles, in O(z) space', async (_, document) => {
  // Most edges here are shorter than 8 KiB, so LCE queries alone leave about three quarters of the scan's steps.
  const index = await bare(drafts(document, 400), 'grammar');
  const [tiled, scanned] = ['index', 'scan'].map((strategy) => parseCost(index, { scheme: 'lzd', strategy }));
  expect(tiled.steps).toBeLessThan(0.4 * scanned.steps);
  expect(tiled.scratchBytes).toBeLessThan(800_000 + 400 * tiled.count);
});

/** A grammar reads 8 KiB rather than skip it, so it takes longer texts to show its bounds. */
const longLength = (backend) => 2 ** (backend === 'grammar' ? 25 : 22);

const growsByBytes = (scheme) => scheme === 'lz78' || scheme === 'lzw';

/** The least that a scan can take: a step for each byte in LZ78's trie, and else one to compare 16 bytes. */
const scanSteps = (index, scheme) => index.length / (growsByBytes(scheme) ? 1 : 16);

describe.each(BACKENDS)('%s', (backend) => {
  let run;
  let fibonacci;
  beforeAll(async () => {
    run = await bare(texts.periodic(longLength(backend), 'a'), backend);
    fibonacci = await bare(texts.fibonacci(longLength(backend)), backend);
  });

  test.each(SCHEMES)('spends O(lg n) steps a factor on %s, however long the factors', (scheme) => {
    const bound = backend === 'grammar' ? 1500 : 400;
    // LZ78's factors of the Fibonacci word are too short to tell.
    for (const index of growsByBytes(scheme) ? [run] : [run, fibonacci]) {
      for (const strategy of ['index', 'splay', 'auto']) {
        const { perFactor, count } = parseCost(index, { scheme, strategy });
        expect(perFactor).toBeLessThan(bound);
        expect(scanSteps(index, scheme) / count).toBeGreaterThan(2 * bound);
      }
    }
  });

  test.each(['lz78', 'lzw'])('auto takes far fewer steps than the scan for %s of the Fibonacci word', (scheme) => {
    const [auto, scan] = ['auto', 'scan'].map((strategy) => parseCost(fibonacci, { scheme, strategy }));
    expect(auto.count).toBe(scan.count);
    expect(auto.steps).toBeLessThan(scan.steps / 2);
  });

  // On the grammar, 'index' keeps short entries in a trie, which has no order.
  const sorting = backend === 'grammar' ? ['splay'] : ['index', 'splay'];

  test.each(sorting)('keeps the %s dictionary shallow when entries arrive in order', async (strategy) => {
    const pairs = Uint8Array.from({ length: 2 ** 15 }, (_, i) => (i % 2 ? (i >> 1) & 255 : i >> 9));
    const triples = Uint8Array.from({ length: 3 * 2 ** 14 }, (_, i) => [(i / 3) >> 8, i / 3, 0][i % 3]);
    for (const [scheme, text] of Object.entries({ 'lzd-classic': pairs, lz78: triples })) {
      const { perFactor, count, scratchBytes } = parseCost(await bare(text, backend), { scheme, strategy });
      expect(count).toBeGreaterThan(10_000);
      expect(perFactor).toBeLessThan(100);
      expect(scratchBytes).toBeLessThan(800_000 + 400 * count);
    }
  });

  // The grammar compares only as many bytes as fit, so it never meets such an entry.
  test.runIf(backend !== 'grammar')('passes over the entries that do not fit in one search, or in a step each', () => {
    // After 1000 factors a^1 to a^1000, all of them match at the last byte of the range, and none fits.
    for (const [strategy, bound] of Object.entries({ splay: 500, index: 1000 + 300 })) {
      const [without, withLast] = [0, 2].map((more) => parseCost(run, { strategy }, 0, 500_500 + more));
      expect([without.count, withLast.count]).toEqual([1000, 1001]);
      expect(withLast.steps - without.steps).toBeLessThan(bound);
    }
  });

  test('auto never reads a long match whole, even between ordinary factors', async () => {
    const padding = new Uint8Array(longLength(backend) / 8);
    const blocks = Array.from({ length: 6 }, (_, i) => [padding, texts.randomBytes(150, 256, i + 1)]);
    const index = await bare(texts.join(...blocks.flat()), backend);
    for (const scheme of SCHEMES) {
      const [auto, indexed] = ['auto', 'index'].map((strategy) => parseCost(index, { scheme, strategy }));
      expect(auto.steps).toBeLessThan(2 * indexed.steps);
      expect(auto.steps).toBeLessThan(scanSteps(index, scheme) / 3);
    }
  });

  test('auto returns to scanning after a repetitive stretch', async () => {
    const text = texts.join(new Uint8Array(2 ** 18), texts.prose(2 ** 18));
    const index = await buildIndex(text, { backend, keepText: true });
    const [auto, splay] = ['auto', 'splay'].map((strategy) => parseCost(index, { scheme: 'lzd', strategy }));
    expect(auto.steps).toBeLessThan(splay.steps / 4);
  });

  test.each(['index', 'splay', 'scan', 'auto'])('needs O(z) scratch space under %s', (strategy) => {
    for (const scheme of SCHEMES) {
      const { scratchBytes, count } = parseCost(
        fibonacci,
        { scheme, strategy },
        0,
        2 ** (growsByBytes(scheme) ? 19 : 22),
      );
      expect(scratchBytes).toBeLessThan(800_000 + 400 * count);
    }
  });
});
