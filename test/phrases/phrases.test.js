import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { buildIndex, measure, phrases } from '../../src/index.js';
import { inMemory } from '../collection/support.js';
import { BACKENDS } from '../support/assertions.js';
import * as texts from '../support/texts.js';
import { SEED } from '../support/texts.js';
import { assertTrueCopies, naivePhrases } from './naive.js';
import { farSources, patchwork } from './texts.js';

const { fibonacci, growingRuns, padded, periodic, prose, randomBytes, randomInts, revisions, utf8 } = texts;
const SCHEMES = ['lz77', 'lz76', 'relative'];

function check(text, start, end, options, where = text) {
  const found = phrases(where, start, end, options);
  deepStrictEqual([...found.lengths], naivePhrases(text, start, end, options), JSON.stringify([start, end, options]));
  deepStrictEqual([found.count, found.sources.length], [found.lengths.length, found.lengths.length]);
  assertTrueCopies(text, start, end, options, found);
  return found;
}

function randomRange(next, length) {
  const [start, end] = [next(length + 1), next(length + 1)].sort((a, b) => a - b);
  return next(3) === 0 ? { start: 0, end: length } : { start, end };
}

test.each([
  ['lz77', undefined, 'a b a abaab c'],
  ['lz76', undefined, 'a b aa baabc'],
  ['relative', { start: 1, end: 4 }, 'a baa baa b c'],
])('%s cuts abaabaabc', (scheme, base, words) => {
  const found = check(utf8('abaabaabc'), 0, 9, { scheme, base }, 'abaabaabc');
  expect([...found.lengths]).toEqual(words.split(' ').map((word) => word.length));
});

test('a match in the base ends where the base does, and a shorter neighbour does not hide it', () => {
  // The base is "abcxab". Its last "ab" is followed in the text by the rest of "abcd".
  const found = phrases('abcxabcd', 4, 8, { scheme: 'relative', base: { start: 0, end: 6 } });
  expect([[...found.lengths], [...found.sources]]).toEqual([
    [3, 1],
    [0, -1],
  ]);
});

test('every range and base of short texts is parsed as the definitions say', () => {
  for (const text of [utf8('abaabab'), utf8('aaaaaa'), Uint8Array.of(0, 255, 0, 0, 255, 0)]) {
    const ranges = [];
    for (let end = 0; end <= text.length; end++) for (let start = 0; start <= end; start++) ranges.push({ start, end });
    for (const { start, end } of ranges) {
      for (const base of ranges) for (const scheme of SCHEMES) check(text, start, end, { scheme, base });
    }
  }
});

test('repetitive texts are parsed as the definitions say, with any range and base', () => {
  for (let seed = 300 * SEED; seed < 300 * (SEED + 1); seed++) {
    const next = randomInts(seed);
    const text = patchwork(2000 + next(30_000), [2, 4, 26, 256][next(4)], [300, 2000, 6000][next(3)], seed);
    const { start, end } = randomRange(next, text.length);
    const scheme = SCHEMES[seed % 3];
    const base = scheme === 'relative' || next(2) ? randomRange(next, text.length) : undefined;
    check(text, start, end, { scheme, base });
  }
});

test.each(
  Object.entries({
    fibonacci: fibonacci(50_000),
    'one byte': periodic(50_000, '\0'),
    periods: texts.join(
      ...Array.from({ length: 60 }, (_, i) => periodic(1000 + i, randomBytes(2 + (i % 30), 256, i % 30))),
    ),
    padded: padded(50_000, 300),
    'growing runs': growingRuns(100, 5),
    prose: prose(20_000),
    revisions: revisions(300_000, 3000),
  }),
)('%s is parsed as the definitions say', async (_, text) => {
  const third = Math.floor(text.length / 3);
  for (const scheme of SCHEMES) check(text, third, text.length, { scheme, base: { start: 5, end: third + 70 } });
  expect(check(text, 0, text.length).count).toBe((await measure(text)).lz77Factors);
});

test('a text whose sources lie far off in sorted order is parsed exactly', async () => {
  const text = farSources(3000);
  const found = phrases(text);
  assertTrueCopies(text, 0, text.length, {}, found);
  expect(found.count).toBe((await measure(text)).lz77Factors);
});

test.each(BACKENDS)('%s gives the phrases of the plain bytes', async (backend) => {
  const text = revisions(40_000, 2000);
  using index = await buildIndex(text, { backend });
  for (const scheme of SCHEMES) {
    const options = { scheme, base: { start: 30_000, end: 39_000 } };
    expect(check(text, 7, 31_000, options, index)).toEqual(phrases(text, 7, 31_000, options));
  }
  expect(phrases(index)).toEqual(phrases(text));
});

test('bad arguments are refused by name', async () => {
  const index = await buildIndex('abab');
  const refuses = (call, code, message) =>
    expect(call).toThrow(expect.objectContaining({ code, message: expect.stringContaining(message) }));
  refuses(() => phrases(index, 3, 2), 'INVALID_RANGE', 'end');
  refuses(() => phrases(index, 0, 4, { scheme: 'lz78' }), 'INVALID_OPTION', 'lz76');
  refuses(() => phrases(index, 0, 4, { scheme: 'relative' }), 'INVALID_OPTION', 'base');
  refuses(() => phrases(index, 0, 4, { base: 'ab' }), 'INVALID_OPTION', 'base');
  refuses(() => phrases(index, 0, 4, { base: { start: 0, end: 5 } }), 'INVALID_RANGE', 'base.end');
  refuses(() => phrases(index, 0, 4, { start: 2 }), 'INVALID_OPTION', 'start');
  const document = await (await inMemory({ a: 'abab' }, {})).collection.document('a');
  for (const other of [undefined, 7, {}, document]) refuses(() => phrases(other), 'INVALID_INPUT', 'expected an index');
  index.dispose();
  refuses(() => phrases(index), 'DISPOSED', 'disposed');
});
