// Against the real `zstd` on PATH: it reads our frames, and we read its own.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { buildIndex, compress, compressStream, decompress, decompressStream } from '../../src/index.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import * as texts from '../support/texts.js';
import {
  CHECKED,
  chunked,
  history,
  LENGTHS,
  mutateFrame,
  randomRange,
  readFixture,
  shifted,
  TEXTS,
  through,
  UNCHECKED,
  WINDOW,
  ZSTD,
} from '../zstd/cases.js';
import { removeFolder, temporaryFolder } from './support/processes.js';

const folder = await temporaryFolder();
afterAll(() => removeFolder(folder));

const zstd = (input, ...flags) => execFileSync('zstd', ['-qc', ...flags], { input, maxBuffer: 2 ** 28, stdio: 'pipe' });

function file(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const patchFrom = (base) => `--patch-from=${file('base', base)}`;

describe.each(Object.entries(TEXTS))('on %s', (_, make) => {
  const text = make();
  const slice = ({ start, end }) => text.subarray(start, end);

  test('zstd reads our frames of chosen and of random ranges', async () => {
    const index = await buildIndex(text);
    const next = texts.randomInts(3);
    const ranges = LENGTHS.map((length) => ({ start: 9, end: 9 + length }));
    ranges.push(...Array.from({ length: 60 }, () => randomRange(next, text.length)));
    const expected = Buffer.concat(ranges.map(slice));
    expectSameBytes(
      zstd(Buffer.concat(ranges.map(({ start, end }) => index.compress(start, end, CHECKED))), '-d'),
      expected,
    );
    expectSameBytes(zstd(Buffer.concat(ranges.map((range) => compress(slice(range), ZSTD))), '-d'), expected);
  });

  test('zstd --patch-from reads our frames with random bases', async () => {
    const index = await buildIndex(text);
    const next = texts.randomInts(4);
    for (let i = 0; i < 12; i++) {
      const [range, base] = [randomRange(next, text.length), randomRange(next, text.length)];
      const frames = [
        index.compress(range.start, range.end, { ...ZSTD, base }),
        compress(slice(range), { ...ZSTD, base: slice(base) }),
      ];
      for (const frame of frames) expectSameBytes(zstd(frame, '-d', patchFrom(slice(base))), slice(range));
    }
  });

  test.each([
    ['--fast=5'],
    ['-1'],
    ['-3', '--no-check'],
    ['-9', '--zstd=wlog=10'],
    ['-19'],
    ['-22', '--ultra', '--zstd=wlog=20,clog=20,hlog=20'],
  ])('we read what zstd %s writes, from a pipe and from files', async (...flags) => {
    const frame = zstd(text, ...flags);
    expectSameBytes(decompress(frame), text);
    expectSameBytes(await through(decompressStream(), chunked(frame, 5000)), text);
    const pieces = LENGTHS.slice(0, 14).map((length) => text.subarray(0, length));
    const files = pieces.map((piece, i) => file(`piece-${i}`, piece));
    expectSameBytes(decompress(zstd('', ...flags, ...files)), Buffer.concat(pieces));
  });
});

test('we read the patches of zstd, and its checksum shows a wrong base', () => {
  const { text, ranges } = history(3, 200_000);
  const [base, , revision] = ranges.map(({ start, end }) => text.slice(start, end));
  for (const level of ['-1', '-3', '-19']) {
    expectSameBytes(decompress(zstd('', level, patchFrom(base), file('new', revision)), { base }), revision);
  }
  const patch = zstd('', patchFrom(base), file('new', revision));
  base[10] ^= 1;
  expect(() => decompress(patch, { base })).toThrow(failure('CORRUPT_DATA', /checksum.*the base is another/));
});

test('what we make of a damaged frame, zstd makes of it too', () => {
  const next = texts.randomInts(5);
  const frames = [readFixture('unchecked.zst'), compress(texts.prose(3000), UNCHECKED)];
  const accepted = Array.from({ length: 4000 }, (_, i) => mutateFrame(frames[i % 2], next)).flatMap((frame) => {
    try {
      // zstd holds a frame to its window, which we have no need to do.
      return frames.some((whole) => whole[4] === frame[4] && whole[5] === frame[5]) ? [[frame, decompress(frame)]] : [];
    } catch (error) {
      expect(error.name).toBe('LzsliceError');
      return [];
    }
  });
  expect(accepted.length).toBeGreaterThan(200);
  const joined = (column) => Buffer.concat(accepted.map((row) => row[column]));
  expectSameBytes(zstd(joined(0), '-d'), joined(1));
});

describe('around the window of 8 MiB', () => {
  const noise = texts.randomBytes(50_000);
  const apart = (distance) => texts.join(noise, texts.periodic(distance - noise.length, 'xyz'), noise);

  test.each([-1, 0, 1])('a repeat at the distance of the window plus %i is copied only if it may be', async (more) => {
    const text = apart(WINDOW + more);
    for (const frame of [(await buildIndex(text)).compress(0, undefined, ZSTD), compress(text, ZSTD)]) {
      expectSameBytes(zstd(frame, '-d', '--memory=8MB'), text);
      expect(Math.round(frame.length / noise.length)).toBe(more > 0 ? 2 : 1);
    }
  });

  test('zstd reads revisions of lengths around it, and far past it, in 8 MiB of memory', async () => {
    const { text } = history(400, 70_000);
    const index = await buildIndex(text);
    for (const length of [WINDOW - 1, WINDOW, WINDOW + 1, 3 * WINDOW]) {
      const plain = text.subarray(3, 3 + length);
      for (const frame of [
        index.compress(3, 3 + length, ZSTD),
        compress(plain, ZSTD),
        await through(compressStream(), [plain]),
      ]) {
        expectSameBytes(zstd(frame, '-d', '--memory=8MB'), plain);
        expect(frame.length).toBeLessThan(100_000);
      }
    }
  });

  test.each([1, 6 * 2 ** 20])('zstd reads a delta whose base has moved %i bytes more than it', async (more) => {
    const { base, text } = shifted(2 ** 20 + more);
    const index = await buildIndex(texts.join(base, text));
    const deltas = [
      compress(text, { ...ZSTD, base }),
      await through(compressStream({ base }), [text]),
      index.compress(base.length, index.length, { ...CHECKED, base: { start: 0, end: base.length } }),
    ];
    for (const delta of deltas) expectSameBytes(zstd(delta, '-d', patchFrom(base)), text);
  });

  test('our stream reads what zstd writes far past its window', async () => {
    const { text } = history(400, 70_000);
    for (const log of [17, 20, 23]) {
      expectSameBytes(await through(decompressStream(), chunked(zstd(text, `--long=${log}`), 999)), text);
    }
  });

  test('a base that is longer than it is reached, by a short range and by a long one', async () => {
    const base = texts.randomBytes(WINDOW + 500_000);
    const edited = texts.join(base.subarray(0, 1e6), texts.utf8('new'), base.subarray(1e6), base.subarray(0, 4e6));
    const index = await buildIndex(texts.join(base, edited));
    for (const plain of [edited.subarray(0, 2e6), edited]) {
      const frames = [
        index.compress(base.length, base.length + plain.length, { ...ZSTD, base: { start: 0, end: base.length } }),
        compress(plain, { ...ZSTD, base }),
      ];
      for (const frame of frames) {
        expectSameBytes(zstd(frame, '-d', patchFrom(base)), plain);
        expect(frame.length).toBeLessThan(plain.length / 100);
      }
    }
  });
});
