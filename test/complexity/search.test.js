// The bounds of docs/internals/search.md, checked by the debug kernels' step counter on inputs chosen to break them.

import { describe, expect, test } from 'vitest';
import { buildIndex } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { grown } from '../grammar/texts.js';
import { denyTables, doubled, shuffledPhrases } from '../search/cases.js';
import { BACKENDS, failure } from '../support/assertions.js';
import * as texts from '../support/texts.js';

const { join, periodic, utf8 } = texts;

const bare = (text, backend) => buildIndex(text, { backend, keepText: false });

/** The steps of a query once it has derived its tables. */
function stepsOf(index, query) {
  query();
  const { steps } = costOf(index, query);
  expect(steps).toBeGreaterThan(0);
  return steps;
}

describe('a scan', () => {
  const n = 2 ** 16;
  const m = 4000;
  const flawed = (period, at) => periodic(m, period).with(at, 120);

  test.each([
    ['a run in a run', periodic(n, 'a'), periodic(m, 'a')],
    ['a period with a late flaw', periodic(n, 'ab'), flawed('ab', m - 2)],
    ['a period with an early flaw', periodic(n, 'ab'), flawed('ab', m / 4)],
    ['a run in runs that are one byte too short', periodic(n, flawed('a', m - 1)), periodic(m, 'a')],
  ])('is linear for %s', async (_, text, pattern) => {
    const index = await buildIndex(text, { backend: 'suffix-tree' });
    expect(stepsOf(index, () => index.countMatches(pattern))).toBeLessThan(n + 2 * m);
  });

  test('passes 16 bytes of ordinary text in a step, and holds one piece at a time', async () => {
    const text = texts.revisions(2 ** 20, 5000);
    const kept = await buildIndex(text.subarray(0, n), { backend: 'suffix-tree' });
    expect(stepsOf(kept, () => kept.countMatches(text.subarray(100, 132)))).toBeLessThan(n / 14);
    const index = await bare(text, 'rlbwt');
    expect(costOf(index, () => index.countMatches('abc')).scratchBytes).toBeLessThan(text.length * 0.75);
  });
});

describe.each(BACKENDS)('on %s', (backend) => {
  /** Lines that all start with the same 300 bytes. */
  const common = texts.randomBytes(300);
  const records = (count) => join(...Array.from({ length: count }, (_, i) => join(common, utf8(`${i * 7919}\n`))));

  test('a page of matches, a small range and a line cost no more in a text that is 16 times as long', async () => {
    const costs = [];
    for (const count of [200, 3200]) {
      const index = await bare(records(count), backend);
      const start = Math.floor(index.length / 3);
      const queries = [common.subarray(0, 8), common].flatMap((pattern) => [
        () => index.findMatches(pattern, { start, limit: 10 }),
        () => index.countMatches(pattern, { start, end: start + 20_000 }),
      ]);
      queries.push(() => [index.line(count / 2), index.lineAt(start)]);
      costs.push(queries.map((query) => stepsOf(index, query)));
    }
    for (const [i, steps] of costs[1].entries()) expect(steps).toBeLessThan(3 * costs[0][i] + 6000);
  });
});

test.each(['cdawg', 'rlbwt'])('a small %s index reads one stretch of its text for a line', async (backend) => {
  const text = texts.fibonacci(2 ** 20).map((byte) => (byte === 98 ? 10 : byte));
  const index = await bare(text, backend);
  const spacing = (16 * text.length) / index.byteLength;
  expect(costOf(index, () => index.countLines()).scratchBytes).toBeLessThan(text.length / 2);
  expect(stepsOf(index, () => index.lineAt(777_777))).toBeLessThan(Math.min(4 * spacing, text.length / 16));
});

describe('the CDAWG', () => {
  test.each([
    ['one letter', periodic(2 ** 16, 'a')],
    ['the Fibonacci word', texts.fibonacci(2 ** 18)],
    ['random bytes', texts.randomBytes(2 ** 16)],
    ['revisions', texts.revisions(2 ** 18, 1000)],
  ])('counts in O(m + lg n) steps on %s, and lists in O(1) more a match', async (_, text) => {
    const index = await bare(text, 'cdawg');
    const kept = await buildIndex(text, { backend: 'cdawg', keepText: true });
    for (const m of [1, 8, 300]) {
      const pattern = text.subarray(50_000, 50_000 + m);
      expect(stepsOf(kept, () => kept.countMatches(pattern))).toBeLessThan(2 * m + 20);
      const counting = stepsOf(index, () => index.countMatches(pattern));
      expect(counting).toBeLessThan(4 * m + 14 * 18);
      expect(stepsOf(index, () => index.findMatches(pattern))).toBeLessThan(
        counting + 20 * index.countMatches(pattern),
      );
    }
  });

  test('extracts nothing for a pattern that occurs early in the text, wherever else it does', async () => {
    const text = texts.revisions(2 ** 20, 1000);
    const index = await bare(text, 'cdawg');
    expect(index.byteLength).toBeLessThan(text.length);
    const pattern = text.subarray(100, 400);
    expect(index.countMatches(pattern)).toBeGreaterThan(1);
    const kept = await buildIndex(text, { backend: 'cdawg', keepText: true });
    expect(stepsOf(index, () => index.countMatches(pattern))).toBe(stepsOf(kept, () => kept.countMatches(pattern)));
  });

  test('derives its out-edges without reading a text that is far longer than it', async () => {
    const index = await bare(texts.fibonacci(2 ** 20), 'cdawg');
    const { steps, scratchBytes } = costOf(index, () => index.countMatches('abaab'));
    expect(steps).toBeLessThan(10_000);
    expect(scratchBytes).toBeLessThan(50_000);
  });
});

describe('the grammar', () => {
  const document = texts.prose(5000).map((byte) => (byte === 101 ? 10 : byte));

  test.each([
    ['one letter', utf8('a'), utf8('aaa')],
    ['one letter, with a long pattern', utf8('a'), periodic(1000, 'a')],
    ['a short period', utf8('ab\n'), utf8('b\nab')],
    ['a document', document, document.subarray(70, 78)],
    ['a document, with a pattern that spans three copies', document, periodic(12_000, document).subarray(999)],
  ])('answers on 4 GiB of %s as quickly as on 1 MiB', async (_, unit, pattern) => {
    const costs = [];
    for (const length of [2 ** 20, 2 ** 32 - 2]) {
      const index = await doubled(unit, length);
      const start = Math.floor(length / 3);
      const queries = [
        () => index.countMatches(pattern),
        () => index.countMatches(pattern, { start, end: 2 * start }),
        () => index.findMatches(pattern, { start, limit: 10 }),
        () => [index.line(Math.ceil(index.countLines() / 3)), index.lineAt(start)],
      ];
      costs.push(queries.map((query) => stepsOf(index, query)));
    }
    for (const [i, steps] of costs[1].entries()) expect(steps).toBeLessThan(2 * costs[0][i] + 500);
  });

  test.each([
    ['one letter', 'a', 'aaa'],
    ['one letter, with a long pattern', 'a', periodic(300, 'a')],
    ['a document', document, ' '],
  ])('refuses an answer that is too large, in 4 GiB of %s, after listing a small part', async (_, unit, pattern) => {
    const index = await doubled(unit, 2 ** 32 - 2);
    for (const options of [undefined, { start: 7, limit: 2 ** 28 + 1 }]) {
      const cost = costOf(index, () => expect(() => index.findMatches(pattern, options)).toThrow(failure('TOO_LARGE')));
      expect(cost.steps).toBeLessThan(2 ** 21);
      expect(cost.scratchBytes).toBeLessThan(2 ** 23);
    }
  });

  test.each([
    ['the Fibonacci word', texts.fibonacci(2 ** 20), [1, 40, 300]],
    ['revisions', texts.revisions(2 ** 20, 1000), [1, 8, 300]],
    ['runs of zeros', texts.padded(2 ** 20, 900), [1, 40, 300]],
  ])('lists a match of %s in O(1) steps, beyond three walks', async (_, text, lengths) => {
    const [index, walking] = [await bare(text, 'grammar'), await bare(text, 'grammar')];
    denyTables(walking);
    for (const m of lengths) {
      const pattern = text.subarray(0, m);
      const walk = stepsOf(walking, () => walking.countMatches(pattern));
      const listing = stepsOf(index, () => index.findMatches(pattern));
      expect(listing).toBeLessThan(3 * walk + 2 * index.countMatches(pattern));
    }
  });

  test.each([
    ['two letters at random', texts.randomBytes(2 ** 18, 2)],
    ['runs of zeros', texts.padded(2 ** 18, 200)],
    ['shuffled phrases', shuffledPhrases(2 ** 18, 64, 2)],
  ])('takes O(n) steps on %s, whose every seam may have a match, however long the pattern', async (_, text) => {
    const [index, walking] = [await bare(text, 'grammar'), await bare(text, 'grammar')];
    denyTables(walking);
    for (const pattern of [8, 80, 1000, 30_000].flatMap((m) => [text.subarray(0, m), new Uint8Array(m)])) {
      for (const on of [index, walking])
        expect(stepsOf(on, () => on.countMatches(pattern))).toBeLessThan(2 * text.length);
    }
  });

  test('does not pass over the symbols of other versions for a short text', async () => {
    const whole = await bare(texts.prose(2 ** 20), 'grammar');
    const part = whole.slice(5000, 25_000);
    expect(stepsOf(part, () => part.countMatches('abcdefgh'))).toBeLessThan(part.length / 4);
  });

  test('costs under four times as much on a Fibonacci word, which has no long run, that is 1000 times as long', async () => {
    let [shorter, index] = [await buildIndex('a'), await buildIndex('ab')];
    const costs = [];
    for (const length of [2 ** 21, 2 ** 31]) {
      while (index.length < length) [shorter, index] = [index, await index.append(shorter)];
      const queries = [2, 32, 256, 5000]
        .map(texts.fibonacci)
        .flatMap((pattern) => [() => index.countMatches(pattern), () => index.findMatches(pattern, { limit: 300 })]);
      costs.push(queries.map((query) => stepsOf(index, query)));
    }
    for (const [i, steps] of costs[1].entries()) expect(steps).toBeLessThan(4 * costs[0][i]);
  });

  test('passes over ordinary text in under a step for four bytes, without a copy of it', async () => {
    const text = texts.prose(2 ** 20);
    const index = await bare(text, 'grammar');
    for (const m of [8, 32, 80]) {
      const { steps, scratchBytes } = costOf(index, () => index.countMatches(text.subarray(5000, 5000 + m)));
      expect(steps).toBeLessThan(text.length / 4);
      expect(scratchBytes).toBeLessThan(text.length / 3);
    }
  });

  test.each([
    ['prose', (n) => texts.prose(n)],
    ['revisions', (n) => texts.revisions(n, n / 4)],
    ['prose with one long run', (n) => join(texts.prose(n / 2), new Uint8Array(5000), texts.prose(n / 2, 2))],
  ])('finds a long pattern in %s with no pass, also after an edit', async (_, make) => {
    const text = make(2 ** 20);
    const built = await bare(text, 'grammar');
    expect(stepsOf(built, () => built.countMatches(text.subarray(0, 32)))).toBeGreaterThan(15_000);
    for (const index of [built, built.replace(1000, 1010, 'an edit')]) {
      for (const [m, start] of [256, 2000].flatMap((m) => [5000, 777_777, 2 ** 19 + 2500].map((start) => [m, start]))) {
        const present = text.subarray(start, start + m);
        for (const pattern of [present, present.with(m - 1, 1)]) {
          const bound = 1000 + 5 * m;
          expect(stepsOf(index, () => index.countMatches(pattern))).toBeLessThan(bound);
          expect(stepsOf(index, () => index.findMatches(pattern, { limit: 100 }))).toBeLessThan(bound);
        }
      }
    }
  });

  test('makes no pass for the first long pattern after an edit, or on going back to the old version', async () => {
    const text = texts.prose(2 ** 22);
    const pattern = text.subarray(777_777, 777_777 + 256);
    const first = (await bare(text, 'grammar')).replace(10, 11, 'x');
    const firstSteps = (index, count) => costOf(index, () => expect(index.countMatches(pattern)).toBe(count)).steps;
    expect(firstSteps(first, 1)).toBeGreaterThan(100_000);
    const second = first.replace(2 ** 21, 2 ** 21, pattern);
    const third = second.replace(777_800, 777_801, '');
    for (const [index, count] of [
      [second, 2],
      [third, 1],
      [first, 1],
    ]) {
      expect(firstSteps(index, count)).toBeLessThan(6000);
    }
  });

  const run = periodic(2500, 'n');
  const phrases = shuffledPhrases(2 ** 21 - 52, 100, 2);

  test.each([
    ['whose every leaf is common', phrases, [256, 2000].map((m) => phrases.subarray(70_000, 70_000 + m))],
    [
      'in a run that has many contexts',
      join(
        ...Array.from({ length: 3000 }, (_, i) =>
          join(texts.randomBytes(1000, 256, i + 1), run.subarray(0, 60 + (i % 100))),
        ),
      ),
      [run.subarray(0, 256), run],
    ],
  ])('spends under three walks on a long pattern %s', async (_, text, patterns) => {
    const [index, walking] = [await bare(text, 'grammar'), await bare(text, 'grammar')];
    denyTables(walking);
    for (const pattern of patterns) {
      for (const query of [
        (on) => on.countMatches(pattern),
        (on) => on.countMatches(pattern, { start: 60_000, end: 80_000 }),
        (on) => on.findMatches(pattern, { limit: 300 }),
      ]) {
        expect(stepsOf(index, () => query(index))).toBeLessThan(3 * stepsOf(walking, () => query(walking)));
      }
    }
  });

  test.each([
    ['characters of every length', texts.utf8(`${'aé€😀'.repeat(30)}x`)],
    ['one character', texts.utf8('😀')],
    ['bytes that continue no character', Uint8Array.of(0x80)],
  ])('converts a string index of %s in O(lg n) steps, and makes no new pass after an edit', async (_, unit) => {
    const index = grown(await bare(periodic(2 ** 16, unit), 'grammar'), 2 ** 31);
    const total = index.stringIndex(index.length);
    const bound = 40 * Math.log2(index.length);
    for (let i = 1; i < 50; i++) {
      expect(stepsOf(index, () => index.byteOffset(Math.floor((total / 50) * i)))).toBeLessThan(bound);
      expect(stepsOf(index, () => index.stringIndex(Math.floor((index.length / 50) * i)))).toBeLessThan(3 * bound);
    }
    const edited = index.replace(2 ** 30, 2 ** 30, '€');
    expect(stepsOf(edited, () => edited.byteOffset(total))).toBeLessThan(10 * bound);
  });

  test('finds a line in O(lg n) steps, however long it is, and makes no new pass after an edit', async () => {
    const text = join(document, texts.prose(2 ** 20), document);
    const index = (await bare(text, 'grammar')).replace(10, 11, 'x');
    const middle = index.lineAt(2 ** 19);
    expect(middle.end - middle.start).toBeGreaterThanOrEqual(2 ** 20);
    expect(stepsOf(index, () => index.lineAt(2 ** 19))).toBeLessThan(12 * 20);
    expect(stepsOf(index, () => index.line(middle.number))).toBeLessThan(12 * 20);
    const edited = index.replace(2 ** 19, 2 ** 19, '\n');
    expect(costOf(edited, () => edited.line(middle.number)).steps).toBeLessThan(40 * 20);
  });
});
