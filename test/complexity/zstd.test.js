// A zstd frame from the grammar takes steps by its own size, not by the range's or the base's.

import { describe, expect, test } from 'vitest';
import { blockOf } from '../../src/api/text-index.ts';
import { buildIndex, decompress } from '../../src/index.ts';
import { costOf } from '../../src/inspect.ts';
import { zstdFrameSteps } from '../../src/zstd/write-frame.ts';
import { expectSameBytes } from '../support/assertions.js';
import * as texts from '../support/texts.js';
import { history, outline, WINDOW, ZSTD } from '../zstd/cases.js';

const MiB = 1024 * 1024;

function frameCost(index, start, end, base) {
  let frame;
  const cost = costOf(index, () => {
    frame = index.compress(start, end, { ...ZSTD, base });
  });
  return { ...cost, frame, perByte: cost.steps / frame.length };
}

const joined = (first, second) => first.replace(first.length, first.length, second);

/** Copies of a text, made by edits, since building from gigabytes would take minutes. */
async function repeated(text, length) {
  let index = await buildIndex(text);
  while (index.length < length) index = joined(index, index.slice(0, Math.min(index.length, length - index.length)));
  return index;
}

async function fibonacci(length) {
  let [shorter, longer] = [await buildIndex('a'), await buildIndex('ab')];
  while (longer.length < length) [shorter, longer] = [longer, joined(longer, shorter)];
  return longer;
}

/** A byte changes now and then, deep inside symbols that were last entered many windows before. */
async function withRareEdits(text, length) {
  let index = await repeated(text, length);
  for (let at = 1234; at < length; at += 5 * WINDOW + 4321) index = index.replace(at, at + 1, '!');
  return index;
}

describe.each([
  ['one letter', (length) => repeated('a', length)],
  ['a period of 100,001 random bytes', (length) => repeated(texts.randomBytes(100_001), length)],
  ['that period with rare edits', (length) => withRareEdits(texts.randomBytes(100_001), length)],
  ['revisions', (length) => repeated(history(30, 20_000).text, length)],
  ['the Fibonacci word', (length) => fibonacci(length / 2)],
])('on %s', (_, make) => {
  test('a range of gigabytes takes a few steps and bytes of memory for each byte of its frame', async () => {
    const index = await make(4000 * MiB);
    const { frame, perByte, scratchBytes } = frameCost(index, 77, index.length - 77);
    expect(outline(frame)).toMatchObject({ contentSize: index.length - 154, window: WINDOW });
    expect(frame.length).toBeLessThan(600_000);
    expect(perByte).toBeLessThan(10);
    expect(scratchBytes).toBeLessThan(4 * MiB);
    const start = index.length - 2 * WINDOW - 1000;
    expectSameBytes(decompress(index.compress(start, undefined, ZSTD)), index.extract(start));
  });
});

describe('against a base of 4 MiB of random bytes', async () => {
  const noise = await buildIndex(texts.randomBytes(4 * MiB));

  function deltaCost(base, revision) {
    const index = joined(base, revision);
    const cost = frameCost(index, base.length, index.length, { start: 0, end: base.length });
    expectSameBytes(decompress(cost.frame, { base: base.extract() }), revision.extract());
    // A block of 128 KiB takes about ten bytes.
    expect(cost.frame.length).toBeLessThan(70 + revision.length / 10_000);
    return cost;
  }

  test('a delta takes steps by its edits, wherever the base starts and the edits lie', () => {
    const next = texts.randomInts(2);
    for (let i = 0; i < 16; i++) {
      const base = noise.slice(i === 0 ? 0 : next(3 * MiB));
      const at = next(base.length - 5);
      const { steps, scratchBytes } = deltaCost(base, base.replace(at, at + 5, 'a new line\n').replace(100, 101, '!'));
      expect(steps).toBeLessThan(12_000);
      expect(scratchBytes).toBeLessThan(1.25 * MiB);
    }
  });

  test.each([
    ['that deletes most of it', () => noise.replace(MiB / 4, noise.length - 1000, 'a new line\n')],
    ['that is 1,000 bytes from its middle', () => noise.slice(2 * MiB, 2 * MiB + 1000)],
    ['that has nothing in common with it', () => buildIndex('something else')],
  ])('a revision %s meets only a part of its 80,000 symbols', async (_, revise) => {
    const { steps, scratchBytes } = deltaCost(noise, await revise());
    expect(steps).toBeLessThan(160_000);
    expect(scratchBytes).toBeLessThan(2 * MiB);
  });
});

test('a base of 2 GB is never expanded', async () => {
  const base = await withRareEdits(texts.randomBytes(100_001), 2e9);
  const index = joined(base, base.replace(1e9, 1e9 + 5, 'a new line\n'));
  const { frame, perByte, scratchBytes } = frameCost(index, 2e9, index.length, { start: 0, end: 2e9 });
  expect(frame.length).toBeLessThan(200_000);
  expect(perByte).toBeLessThan(1);
  expect(scratchBytes).toBeLessThan(4 * MiB);
});

test.each([
  ['prose', () => texts.prose(MiB / 2)],
  ['runs of every length', () => texts.padded(2 * MiB, 3000)],
  ['revisions', () => history(300, 10_000).text],
  ['the Thue-Morse word', () => texts.thueMorse(MiB / 2)],
  [
    'lines that differ in one counter',
    () => Array.from({ length: 9000 }, (_, i) => `${i}`.padEnd(200, 'abcdefghij')).join(''),
  ],
])('on %s, where much is expanded, a byte of the frame takes under 64 steps', async (_, make) => {
  const index = await buildIndex(make());
  const { frame, perByte } = frameCost(index, 0, index.length);
  expectSameBytes(decompress(frame), index.extract());
  expect(perByte).toBeLessThan(64);
});

describe.each([{ backend: 'grammar' }, { backend: 'suffix-tree', keepText: true }])('in slices, with %j', (options) => {
  test('no slice of a long delta takes over 2 million steps', async () => {
    const text = texts.randomBytes(options.backend === 'grammar' ? 24 * MiB : 12 * MiB, 16);
    const block = blockOf(await buildIndex(text, options));
    const base = { start: 0, end: text.length / 4 };
    const slices = [];
    const frame = block.run((machine, index) => {
      const work = zstdFrameSteps(machine, index, block.backend, { start: base.end, end: text.length, base });
      for (machine.exports.takeSteps(); ;) {
        const { done, value } = work.next();
        slices.push(machine.exports.takeSteps());
        if (done) return value;
      }
    });
    expect(slices.reduce((sum, steps) => sum + steps)).toBeGreaterThan(10e6);
    expect(Math.max(...slices)).toBeLessThan(2e6);
    expectSameBytes(decompress(frame, { base: text.subarray(0, base.end) }), text.subarray(base.end));
  });
});
