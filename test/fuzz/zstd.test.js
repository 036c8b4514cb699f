// Mutates zstd frames, and allows only an answer or an LzsliceError. An answer may depend on nothing but the frame, and
// the stream must agree with `decompress` however its input is cut.

import { expect, test } from 'vitest';
import { compress, decompress, decompressStream, LzsliceError } from '../../src/index.ts';
import { zstdReader } from '../../src/wasm/zstd-reader.ts';
import { SCHEMES } from '../support/reference.js';
import { randomInts } from '../support/texts.js';
import {
  BLOCK,
  chunked,
  dczHeader,
  FIXTURES,
  mutateFrame,
  outcomeOf,
  readFixture,
  UNCHECKED,
  ZSTD,
} from '../zstd/cases.js';
import { deadline } from './deadline.js';
import { NO_TIMEOUT, SEED, CASES as USUAL_CASES } from './mutate.js';

const CASES = 2 * USUAL_CASES;

const base = FIXTURES['fast.zst'].content;
const OPTIONS = { base, maxLength: 2 * BLOCK };
const FRAMES = Object.entries(FIXTURES).flatMap(([name, { content }]) => [
  readFixture(name),
  compress(content, { ...UNCHECKED, base }),
  compress(content.subarray(0, 300), UNCHECKED),
]);

/** Fills the memory that the next job gets, so that reading anything stale or out of bounds shows. */
function soil(byte) {
  zstdReader.workspaces.use((machine) => {
    const size = 6 * BLOCK;
    machine.bytes(machine.exports.bytesExtend(machine.exports.bytesOpen(size), size), size).fill(byte);
  });
}

function outcome(frame) {
  using _ = deadline(frame);
  try {
    return { bytes: Buffer.from(decompress(frame, OPTIONS)) };
  } catch (error) {
    if (error instanceof LzsliceError && error.code !== 'OUT_OF_MEMORY') return { error };
    throw new Error(`on ${Buffer.from(frame).toString('hex')}`, { cause: error });
  }
}

test('mutated zstd frames are read or refused', NO_TIMEOUT, () => {
  const next = randomInts(SEED);
  let answers = 0;
  for (let i = 0; i < CASES; i++) {
    const frame = mutateFrame(FRAMES[i % FRAMES.length], next);
    const { bytes } = outcome(frame);
    if (!bytes) continue;
    answers++;
    soil(next(256));
    expect(outcome(frame).bytes?.equals(bytes), frame.toString('hex')).toBe(true);
  }
  expect(answers).toBeGreaterThan(CASES / 50);
  expect(answers).toBeLessThan(CASES / 2);
});

test('in random chunks, frames in a row give what `decompress` gives for each', NO_TIMEOUT, async () => {
  const frames = [
    ...FRAMES,
    Buffer.concat([dczHeader(base), compress(base, { ...ZSTD, base })]),
    ...SCHEMES.map((scheme) => compress(base, { scheme })),
    compress('stored'),
  ];
  const next = randomInts(SEED);
  const anyFrame = () => frames[next(frames.length)];
  let answers = 0;
  for (let i = 0; i < CASES / 4; i++) {
    const intact = Array.from({ length: next(3) }, anyFrame).filter((frame) => outcome(frame).bytes.length < 10_000);
    const before = Buffer.concat(intact.map((frame) => outcome(frame).bytes));
    const last = next(4) ? mutateFrame(anyFrame(), next) : anyFrame();
    const data = Buffer.concat([...intact, last]);
    const expected = outcome(last);
    using _ = deadline(data);
    const longest = 2 ** (2 + next(12));
    const stream = decompressStream({ base, maxLength: OPTIONS.maxLength + before.length });
    const { bytes, error } = await outcomeOf(
      stream,
      chunked(data, () => next(longest)),
    );
    const what = data.toString('hex');
    expect(bytes.subarray(0, before.length).equals(before), what).toBe(true);
    if (expected.error) {
      // The stream meets a header before the CRC that covers it, so in our own format it may give another cause.
      expect(error, what).toMatchObject(last[0] === 0x89 ? { name: 'LzsliceError' } : { code: expected.error.code });
    } else {
      answers++;
      expect([error, bytes.subarray(before.length).equals(expected.bytes)], what).toEqual([undefined, true]);
    }
  }
  expect(answers).toBeGreaterThan(CASES / 20);
  expect(answers).toBeLessThan(CASES / 8);
});
