// The bounds of the grammar's parse, of its edits and of opening foreign files, by steps and by bytes.

import { describe, expect, test } from 'vitest';
import { blockOf } from '../../src/api/text-index.ts';
import { sizesOf } from '../../src/grammar/sizes.ts';
import { buildIndex, loadIndex, measure } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { format1, format2, misshapen } from '../grammar/forge.js';
import { grown, KINDS } from '../grammar/texts.js';
import * as texts from '../support/texts.js';

const stepsOf = (index, job) => costOf(index, job).steps;

/** The median, since now and then an edit pays for making room. */
function medianSteps(index, edit) {
  const next = texts.randomInts(1);
  const steps = Array.from({ length: 101 }, () => {
    const position = next(index.length - 11);
    return stepsOf(index, () => edit(position, next).dispose());
  });
  return steps.sort((a, b) => a - b)[50];
}

describe.each(['prose', 'periods', 'zeros', 'the Fibonacci word'])('on %s', (kind) => {
  test('an edit of 1 GiB takes at most twice the steps of one of 1 MiB', async () => {
    const small = await buildIndex(KINDS[kind](2 ** 20, 1));
    const large = grown(small, 2 ** 30);
    const [few, many] = [small, large].map((index) =>
      medianSteps(index, (at) => index.replace(at, at + 11, 'hello world')),
    );
    expect(few).toBeGreaterThan(50);
    expect(many).toBeLessThan(2 * few);
  });

  test('inserting a slice takes few steps, whatever its length', async () => {
    const index = grown(await buildIndex(KINDS[kind](2 ** 18, 1)), 2 ** 30);
    const part = index.slice(12_345, 2 ** 29);
    expect(medianSteps(index, (at) => index.replace(at, at, part))).toBeLessThan(2500);
    expect(medianSteps(index, (at) => index.slice(at >> 1, at + 1))).toBeLessThan(1500);
  });
});

test('an unrelated index costs the size of its grammar, not its length', async () => {
  const other = grown(await buildIndex(texts.prose(2 ** 14)), 2 ** 30);
  const index = (await buildIndex(texts.prose(2 ** 20, 2))).slice();
  const { byteLength } = await loadIndex(other.save());
  expect(stepsOf(index, () => index.replace(7, 7, other))).toBeLessThan(byteLength);
  expect(byteLength).toBeLessThan(2 ** 18);
});

test('an edit leaves no work for the query after it', async () => {
  const built = await buildIndex(texts.prose(2 ** 20));
  const edited = built.replace(500_000, 500_011, 'hello world');
  const query = (index) => stepsOf(index, () => index.factorize(499_900, 500_100));
  expect(query(edited)).toBeLessThan(1.5 * query(built));
});

describe.each(Object.keys(KINDS))('the grammar of %s', (kind) => {
  test('is within a constant of δ lg(n/δ)', async () => {
    const text = KINDS[kind](2 ** 19, 1);
    const { substringComplexity: delta } = await measure(text);
    const { byteLength } = await buildIndex(text);
    expect(byteLength).toBeLessThan(1000 + 16 * delta * Math.log2((2 * text.length) / delta));
  });

  test('grows by O(lg n) symbols with a second copy that is shifted by a byte', async () => {
    const text = KINDS[kind](2 ** 19, 1);
    const [once, twice] = [await buildIndex(text), await buildIndex(texts.join(text, texts.utf8('!'), text))];
    const [before, after] = [once, twice].map((index) => sizesOf(blockOf(index)));
    expect(after.leafCount - before.leafCount).toBeLessThan(10);
    expect(after.ruleCount - before.ruleCount).toBeLessThan(4 * 19);
  });
});

describe('a badly shaped grammar', () => {
  const lzdSteps = (index) =>
    stepsOf(index, () => index.countFactors(0, index.length, { scheme: 'lzd', strategy: 'index' }));

  test('of format 1 is repaired: 300 MiB of it is as quick to query as a built one', async () => {
    const index = await loadIndex(format1(misshapen(20)));
    expect(index.length).toBeGreaterThan(300 * 2 ** 20);
    expect(lzdSteps(index)).toBeLessThan(50_000);
  });

  test('of format 1 opens in steps that follow its size, not its length', async () => {
    const probe = await buildIndex('');
    const steps = [];
    for (const times of [10, 20]) {
      const file = format1(misshapen(times));
      // Small indexes share a memory, and so a step counter.
      const kernels = blockOf(probe).run((machine) => machine.exports);
      kernels.takeSteps();
      await loadIndex(file);
      steps.push(kernels.takeSteps() / file.length);
    }
    expect(steps[0]).toBeGreaterThan(1);
    // The text is 1024 times as long, and each long copy takes O(lg n) steps.
    expect(steps[1]).toBeLessThan(4 * steps[0]);
  });

  test('of format 2 takes steps linear in the range at worst, and a build from its bytes repairs it', async () => {
    const index = await loadIndex(format2(misshapen(13)));
    const count = index.countFactors(0, index.length, { scheme: 'lzd' });
    expect(lzdSteps(index)).toBeLessThan(index.length * Math.log2(count));
    expect(lzdSteps(await buildIndex(index.extract()))).toBeLessThan(lzdSteps(index) / 10);
  });
});
