// The bounds of `commonPrefix`, `commonSuffix` and `diff`, by steps and by bytes read.

import { afterEach, describe, expect, test, vi } from 'vitest';
import { blockOf } from '../../src/api/text-index.ts';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { Pair } from '../../src/diff/pair.ts';
import { buildIndex, diff } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { diffModule } from '../../src/wasm/diff.ts';
import { editedBytes, editedIndex, editsOf, sizeOfDiff, sizeOfEdits, verse } from '../diff/support.js';
import { drafts, grown, KINDS } from '../grammar/texts.js';
import { fibonacci, join, periodic, randomBytes, randomInts, thueMorse, utf8 } from '../support/texts.js';

afterEach(() => vi.restoreAllMocks());

/** The steps of the alignments and of the grammar of `index`, and one for each byte that is read. */
async function costOfDiff(a, b, unit, index) {
  const takeSteps = ({ exports }) => exports.takeSteps();
  const take = () => diffModule.workspaces.use(takeSteps) + (index ? blockOf(index).run(takeSteps) : 0);
  const read = vi.spyOn(Pair.prototype, 'read').mockClear();
  take();
  const differences = await diff(a, b, { unit });
  const bytes = read.mock.calls.reduce((sum, [, { start, end }]) => sum + end - start, 0);
  return { differences, steps: take() + bytes };
}

test.each(['prose', 'periods', 'zeros', 'the Fibonacci word'])(
  'a common prefix or suffix of two versions of %s takes O(lg n) steps',
  async (kind) => {
    const small = await buildIndex(KINDS[kind](2 ** 17, 1), { keepText: true });
    for (const index of [small, grown(small, 2 ** 32 - 3)]) {
      const shifted = index.replace(0, 0, '>');
      const next = randomInts(1);
      let steps = 0;
      for (let i = 0; i < 20; i++) {
        const at = next(index.length);
        const both = () => [shifted.commonPrefix(at + 1, at, index), shifted.commonSuffix(at + 1, at, index)];
        steps += costOf(shifted, () => expect(both()).toEqual([index.length - at, at])).steps / 40;
      }
      expect(steps).toBeGreaterThan(5);
      expect(steps).toBeLessThan(16 * Math.log2(index.length));
    }
  },
);

test('a diff by lines reads of very long lines no more than the size of their grammar, and that only once', async () => {
  const line = grown(await buildIndex(KINDS.prose(2 ** 16, 1)), 2 ** 29);
  const index = line.replace(0, 0, 'first\n').replace(2 ** 28, 2 ** 28, '\n');
  const edited = index.replace(2 ** 27, 2 ** 27, 'new');
  const expected = [{ before: { start: 6, end: 2 ** 28 + 1 }, after: { start: 6, end: 2 ** 28 + 4 } }];
  for (const bound of [3 * edited.byteLength, 5000]) {
    const { steps, differences } = await costOfDiff(index, edited, 'line', index);
    expect(differences).toEqual(expected);
    expect(steps).toBeLessThan(bound);
  }
});

describe.each(['line', 'byte'])('a diff by %s', (unit) => {
  test.each([
    ['verse', () => verse(2 ** 18)],
    ['drafts', () => drafts(verse(5000), 50)],
    ['equal lines', () => periodic(2 ** 18, '0, 0, 0\n')],
    ['the Fibonacci word', () => fibonacci(2 ** 18).map((byte) => (byte === 98 ? 10 : byte))],
  ])('of two versions of %s follows their differences, from 4 MiB to 2 GiB', async (_, make) => {
    const small = grown(await buildIndex(make()), 2 ** 22);
    const large = grown(small, 2 ** 31);
    for (const [count, size] of [
      [10, 20],
      [3, 30_000],
    ]) {
      for (const index of [small, large]) {
        const edits = editsOf(index.length, count, size);
        const { steps, differences } = await costOfDiff(index, editedIndex(index, edits), unit, index);
        expect(steps).toBeLessThan(8000 * count + (size < 100 ? 0 : unit === 'line' ? 5 : 120) * sizeOfEdits(edits));
        expect(differences.length).toBeGreaterThanOrEqual(count);
      }
    }
  });

  test('of two versions reads neither a long deletion nor what lies between two of them', async () => {
    const index = grown(await buildIndex(verse(2 ** 18)), 2 ** 31);
    const cut = index.replace(2 ** 30 + 2 ** 29, 2 ** 30 + 2 ** 29 + 2 ** 28, '').replace(2 ** 20, 2 ** 28, '');
    const { steps, differences } = await costOfDiff(index, cut, unit, index);
    expect(differences).toHaveLength(2);
    expect(steps).toBeLessThan(60_000);
  });

  test.each([false, true])('of two documents of a segment reads little of them, with paged: %s', async (paged) => {
    const text = verse(2 ** 21);
    const edited = editedBytes(text, editsOf(text.length, 10, 20));
    const collection = await openCollection(memoryStorage(), { create: true });
    await collection.add(
      [text, edited].map((source, i) => ({ name: `${i}`, source })),
      { paged },
    );
    const [a, b] = [await collection.document('0'), await collection.document('1')];
    const { steps, differences } = await costOfDiff(a, b, unit);
    sizeOfDiff(text, edited, differences, unit);
    expect(steps).toBeLessThan(text.length / 50);
    await collection.append('0', 'one more line\n');
    expect((await costOfDiff(a, await collection.document('0'), unit)).steps).toBeLessThan(2000);
  });

  const inLines = (bytes) => Uint8Array.from({ length: 2 * bytes.length }, (_, i) => (i % 2 ? 10 : bytes[i / 2]));
  const numbered = (order) => utf8(order.map((i) => `${i}\n`.padStart(8, '0')).join(''));
  const upTo = (count) => Array.from({ length: count }, (_, i) => i);

  test.each([
    ['unrelated verse', (n) => [verse(n, 1), verse(n, 2)]],
    ['two kinds of line at random', (n) => [1, 2].map((seed) => inLines(randomBytes(n / 2, 2, seed)))],
    ['the Fibonacci and Thue–Morse words', (n) => [inLines(fibonacci(n / 2)), inLines(thueMorse(n / 2))]],
    ['lines and their reverse', (n) => [numbered(upTo(n / 8)), numbered(upTo(n / 8).reverse())]],
    ['two periods', (n) => [periodic(n, `${'a\n'.repeat(500)}b\n`), periodic(n, `${'a\n'.repeat(301)}b\n`)]],
    [
      'runs that change places',
      (n) => ['ab', 'ba'].map(([x, y]) => join(periodic(n / 2, `${x}\n`), periodic(n / 2, `${y}\n`))),
    ],
  ])('of %s takes near linear time', async (_, make) => {
    const [a, b] = make(2 ** 18);
    const { steps, differences } = await costOfDiff(a, b, unit);
    sizeOfDiff(a, b, differences, unit);
    // A shortest diff of most of these would take thousands of steps a byte.
    expect(steps / (a.length + b.length)).toBeLessThan(64);
  });
});
