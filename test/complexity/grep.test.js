// The bounds of grep in docs/internals/search.md, by counting the steps and the memory of the debug kernels.

import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { longestMatches } from '../../src/grep/longest-matches.js';
import { byte, chars, choice, repeat, sequence } from '../../src/grep/pattern/expression.js';
import { checkRequest } from '../../src/grep/request.js';
import { Scanner, STATE_BYTES } from '../../src/grep/scanner.js';
import { Search } from '../../src/grep/search.js';
import { textsOf } from '../../src/grep/texts.js';
import { buildIndex } from '../../src/index.js';
import { grepModule } from '../../src/wasm/grep.js';
import { inLines, logLines, metered } from '../collection/paged-support.js';
import { inMemory } from '../collection/support.js';
import { naiveGrep } from '../grep/naive.js';
import { randomGrep } from '../grep/random.js';
import { fibonacci, join, periodic, prose, randomBytes, revisions } from '../support/texts.js';

/** `lists` has it list the lines, and give their starts. `unpacked` counts the bytes that it reads for them. */
async function measure(where, patterns, { stateBytes, lists = false } = {}) {
  const { query } = checkRequest(patterns);
  const scanner = new Scanner(query, stateBytes);
  const kernels = scanner.machine.exports;
  const search = new Search(query, undefined, scanner);
  const result = { count: 0, starts: [], unpacked: 0 };
  kernels.takeSteps();
  for (const [text] of await textsOf(where, {})) {
    const read = text.read.bind(text);
    text.read = (start, end) => {
      result.unpacked += end - start;
      return read(start, end);
    };
    if (!lists) result.count += await search.count(text, Infinity);
    else {
      for await (const lines of search.lines(text, { limit: Infinity, before: 0, after: 0 })) {
        for (const { start } of lines) result.starts.push(start);
      }
    }
  }
  Object.assign(result, { steps: kernels.takeSteps(), bytes: kernels.arenaPeak() });
  search.close();
  return result;
}

const coins = (length) => randomBytes(length, 2).map((bit) => 97 + bit);

test.each([/(a+)+b/, /(a|aa)*c/, /(.*){20}b/, /^(aa)*b/, /\b(\w*a?){9}\B!/iu])(
  '%s, on which backtracking never ends or runs never meet, takes at most three steps a byte',
  async (pattern) => {
    const text = periodic(200_000, 'a');
    for (const backend of ['grammar', 'suffix-tree']) {
      const { count, steps } = await measure(await buildIndex(text, { backend }), pattern);
      expect([count, steps < 3 * text.length]).toEqual([0, true]);
    }
  },
);

test('an automaton with 2^41 states keeps to its space, and to steps in proportion to the text', async () => {
  const [short, long] = await Promise.all([250_000, 1_000_000].map((length) => buildIndex(coins(length))));
  const [few, many] = [await measure(short, /a[ab]{40}c/), await measure(long, /a[ab]{40}c/)];
  expect(many.steps / few.steps).toBeLessThan(4.4);
  expect(many.steps / long.length).toBeLessThan(8 * 42);
  // Its million states would take over 200 MB. The rest is the grammar, its notes and fixed buffers.
  expect(many.bytes).toBeLessThan(STATE_BYTES + 4 * 2 ** 20);
});

test('answers stay exact when the states are dropped again and again', async () => {
  const { repetitive, regexp } = randomGrep(7);
  const text = repetitive(60_000);
  const { files } = await inMemory({ noise: randomBytes(900_000), text }, { threads: 1 });
  const paged = await (await metered(files)).collection.document('text');
  const forms = [await buildIndex(text), await buildIndex(text, { backend: 'rlbwt' }), paged];
  for (const pattern of [/a.{5}b/, /^(..)*$/su, /a.*k.*s/, ...Array.from({ length: 6 }, () => regexp())]) {
    const starts = naiveGrep(text, pattern).map(({ start }) => start);
    for (const [i, where] of forms.entries()) {
      const stateBytes = (pattern.source.length + i) % 2 ? 0 : 3000;
      expect((await measure(where, pattern, { stateBytes })).count, `${pattern}`).toBe(starts.length);
      deepStrictEqual((await measure(where, pattern, { stateBytes, lists: true })).starts, starts);
    }
  }
});

test.each([
  ['revisions', () => inLines(revisions(8_000_000, 20_000)), 30],
  ['a Fibonacci word', () => fibonacci(8_000_000), 300],
  ['one line over and over', () => periodic(8_000_000, 'a short line\n'), 3000],
])('on %s, the steps follow the grammar and not the text', async (_, make, share) => {
  const index = await buildIndex(make());
  for (const pattern of [/[0-9]{3}-[a-f]+/, /error/i, /a.*b.*z/, /^(..)*$/]) {
    expect((await measure(index, pattern)).steps, `${pattern}`).toBeLessThan(index.length / share);
  }
});

test('pages take about a step for each distinct byte, however many literals there are, and far fewer with a needle', async () => {
  const text = logLines(4_000_000);
  const { files } = await inMemory({ text }, { threads: 1 });
  const words = Buffer.from(prose(20_000, 99)).toString().match(/.{20}/g);
  for (const [patterns, share] of [
    [/error/i, 20],
    [/\d[a-z]\d/, 2],
    [words, 1],
  ]) {
    expect((await measure((await metered(files)).collection, patterns)).steps).toBeLessThan(text.length / share);
  }
});

test('only the lines that are given out are unpacked', async () => {
  const half = inLines(revisions(2_000_000, 20_000));
  const index = await buildIndex(join(half, Buffer.from('\nthe needle 42\n'), half));
  const { starts, unpacked, steps } = await measure(index, /needle \d+/, { lists: true });
  expect([starts, unpacked, steps < index.length / 30]).toEqual([[half.length + 1], 13, true]);
});

test('the longest matches of a*b|a.*c|a in a run of a take linear time', () => {
  const [a, b, c] = [97, 98, 99].map((value) => byte(value, false));
  const parts = [sequence([repeat(a, 0, Infinity), b]), sequence([a, repeat(chars([[0, 255]]), 0, Infinity), c]), a];
  const kernels = grepModule.workspaces.use(({ exports }) => exports);
  const find = longestMatches([{ alphabet: 'bytes', expression: choice(parts) }]);
  kernels.takeSteps();
  expect(find(periodic(20_000, 'a'))).toHaveLength(2 * 20_000);
  expect(kernels.takeSteps() / 20_000).toSatisfy((steps) => steps >= 1 && steps < 5);
});
