// A line matches if the runtime's RegExp accepts its text.

import { expect, test } from 'vitest';
import { grep, grepCount } from '../../src/grep.js';
import { buildIndex } from '../../src/index.js';
import { SEED } from '../support/texts.js';
import { collect, naiveGrep } from './naive.js';
import { randomGrep } from './random.js';

const CASES = Number(process.env.FUZZ_CASES ?? 1500);

async function expectAsNaive(index, text, patterns, options) {
  const [found, expected] = [await collect(grep(index, patterns, options)), naiveGrep(text, patterns, options)];
  const only = (lines, others) => lines.filter((line) => !others.some(({ start }) => start === line.start));
  if (JSON.stringify(found.map(({ start }) => start)) !== JSON.stringify(expected.map(({ start }) => start))) {
    const [extra, missing] = [only(found, expected)[0], only(expected, found)[0]];
    expect({ patterns, options, extra, missing }).toEqual({});
  }
  return expected.length;
}

test.each([false, true])('random RegExps, with look-around and back-references: %s', async (loose) => {
  const random = randomGrep(SEED + loose);
  const text = random.lines(250, 7);
  const index = await buildIndex(text);
  let telling = 0;
  for (let i = 0; i < CASES / (loose ? 3 : 1); i++) {
    const count = await expectAsNaive(index, text, random.regexp(loose), { invert: i % 8 === 0 });
    telling += count > 0 && count < 250;
  }
  expect(telling).toBeGreaterThan(CASES / 10);
});

test('random lists of strings, buffers and RegExps, with every option that selects', async () => {
  const { next, pattern, lines } = randomGrep(SEED + 2);
  const text = lines(200, 12);
  const index = await buildIndex(text);
  for (let i = 0; i < CASES / 4; i++) {
    const patterns = Array.from({ length: next(4) }, pattern);
    const options = { ignoreCase: next(2) === 0, invert: next(3) === 0, all: next(3) === 0 };
    expect(await grepCount(index, patterns, options)).toBe(await expectAsNaive(index, text, patterns, options));
  }
});

test.each([
  [/error$/, 'error\r\nerror\n', [2]],
  [/error$/m, 'error\r\nerror\n', [1, 2]],
  [/^.$/, '😀\né\n\r\n', [2]],
  [/^.$/su, '😀\né\n\r\n', [1, 2, 3]],
  [/\bs\b/iu, 'ſ\nsſ\né s\n', [1, 3]],
  [/^\ufeffa/, '\ufeffa\na', [1]],
  [/^$/, '\n\na\n', [1, 2]],
  [/a\nb/, 'a\nb\n', []],
  ['a\nb', 'a\nb\n', []],
  ['', 'a\n\nb', [1, 2, 3]],
  [/(?<q>['"]).*\k<q>/, `'a"\n"a"\n`, [2]],
  [/(?i:k)b|(?<x>c)|(?<x>d)/, 'Kb\nKB\nd\n', [1, 3]],
  [/..|[\s\S]*?\S^aaaaa/, '\r\rabc\na\n', [1]],
  [/^\p{RGI_Emoji}$/v, '👍🏽\n👍👍\n', [1]],
])('%s in %j finds the lines %j', async (pattern, text, numbers) => {
  const lines = await collect(grep(await buildIndex(text), pattern));
  expect(lines.map(({ number }) => number)).toEqual(numbers);
});

test('ignoreCase folds each letter of a string as the flags iu do', async () => {
  const letters = Array.from({ length: 0x1f000 }, (_, i) => String.fromCodePoint(i)).filter((c) =>
    /\p{Cased}/u.test(c),
  );
  const text = letters.join('\n');
  const index = await buildIndex(text);
  for (const first of [0, 1, 2]) {
    const some = letters.filter((_, i) => i % 29 === first);
    const regexp = new RegExp(some.join('|'), 'iu');
    expect(await grepCount(index, some, { ignoreCase: true })).toBe(letters.filter((c) => regexp.test(c)).length);
  }
});

test('a RegExp is left as it was, and its lastIndex means nothing', async () => {
  const regexp = Object.assign(/(a)\1/g, { lastIndex: 5 });
  expect([await grepCount(await buildIndex('aa\naa\n'), regexp), regexp.lastIndex]).toEqual([2, 5]);
});
