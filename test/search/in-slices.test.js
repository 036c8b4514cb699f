// Searches that pause. The clock is hurried, so that a pause follows every slice.

import { deepStrictEqual } from 'node:assert';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { countMatchesInSlices, findMatchesInSlices } from '../../src/api/search-in-slices.ts';
import { textOfIndex } from '../../src/collection/read/indexes.ts';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { buildIndex } from '../../src/index.ts';
import { afterEachPause } from '../support/pauses.js';
import { fibonacci, join, periodic, prose, randomBytes, revisions, utf8 } from '../support/texts.js';
import { naiveMatches } from './naive.js';

const MiB = 2 ** 20;

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

describe.each([
  ['prose', () => prose(3 * MiB)],
  ['two letters', () => randomBytes(2 * MiB, 2)],
  ['revisions', () => revisions(3 * MiB, 400_000)],
  ['the Fibonacci word', () => fibonacci(2 * MiB)],
  ['a run between prose', () => join(prose(MiB), periodic(MiB, 'ab'), prose(MiB))],
])('on %s', (_, make) => {
  test.each([1, 3, 200])(
    'a pattern of %i bytes has its naive matches, whatever happens in the pauses',
    async (size) => {
      const text = make();
      const index = await buildIndex(text);
      const pattern = text.slice(1.5 * MiB, 1.5 * MiB + size);
      const all = naiveMatches(text, pattern);
      let pauses = 0;
      afterEachPause(() => {
        const other = index.replace(pauses, pauses + 900, randomBytes(2000, 256, ++pauses));
        if (pauses % 8 === 1) other.countMatches(text.subarray(5000, 5200));
        other.dispose();
      });
      for (const [start, end, limit] of [
        [0, text.length, Infinity],
        [12_345, text.length - 54_321, Infinity],
        [99, text.length, Math.ceil(all.length / 2)],
      ]) {
        const expected = all.filter((position) => position >= start && position + size <= end).slice(0, limit);
        const search = { pattern, start, end, limit };
        expect(await countMatchesInSlices(index, search)).toBe(expected.length);
        deepStrictEqual(await findMatchesInSlices(index, search), Uint32Array.from(expected));
      }
      expect(pauses).toBeGreaterThan(0);
    },
  );
});

test('lines are right after a first pass during which the index is edited', async () => {
  const text = prose(4 * MiB).map((byte) => (byte === 98 ? 10 : byte));
  const index = await buildIndex(text);
  let pauses = 0;
  afterEachPause(() => index.replace(++pauses, 5000, '\n\n\n').dispose());
  expect(await textOfIndex(index).countLineEnds(text.length)).toBe(naiveMatches(text, utf8('\n')).length);
  expect(pauses).toBeGreaterThan(1);
});

const text = prose(12 * MiB);
const CALLS = {
  countMatches: (_, document, signal) => document.countMatches('absent', { signal }),
  findMatches: (_, document, signal) => document.findMatches('absent', { signal }),
  'findMatches of a long pattern': (_, document, signal) => document.findMatches(text.subarray(0, 200), { signal }),
  countLines: (_, document, signal) => document.countLines({ signal }),
  search: (collection, _, signal) => collection.search('absent', { signal }).next(),
};

test.each(Object.keys(CALLS))('%s in a collection can be aborted within one loaded segment', async (name) => {
  const collection = await openCollection(memoryStorage(), { create: true });
  await collection.add(
    [
      { name: 'text', source: text },
      { name: 'more', source: 'x' },
    ],
    { paged: false },
  );
  expect((await collection.info()).segments).toBe(1);
  const document = await collection.document('text');
  await document.factorize(0, 1);
  const controller = new AbortController();
  let pauses = 0;
  afterEachPause(() => ++pauses === 3 && controller.abort('enough'));
  await expect(CALLS[name](collection, document, controller.signal)).rejects.toBe('enough');
  expect(pauses).toBe(3);
});
