// Our frames, read by our decoder. test/runtimes/zstd-tool.test.js has the real zstd read them.

import { describe, expect, test } from 'vitest';
import * as built from '../../build/esm/index.js';
import { createPool } from '../../build/esm/pool.js';
import { buildIndex, compress, compressStream, decompress, decompressStream } from '../../src/index.ts';
import { BACKENDS, expectSameBytes, failure } from '../support/assertions.js';
import * as texts from '../support/texts.js';
import {
  BLOCK,
  CHECKED,
  chunked,
  history,
  LENGTHS,
  outline,
  randomRange,
  shifted,
  TEXTS,
  through,
  UNCHECKED,
  WINDOW,
  ZSTD,
} from './cases.js';

describe.each(Object.entries(TEXTS))('on %s', (_, make) => {
  const text = make();

  test('every length at which the format changes comes back, with an index and without', async () => {
    const index = await buildIndex(text);
    for (const length of LENGTHS) {
      const plain = text.subarray(5, 5 + length);
      for (const frame of [index.compress(5, 5 + length, ZSTD), compress(plain, UNCHECKED)]) {
        expectSameBytes(decompress(frame), plain);
        expect(outline(frame)).toMatchObject({ contentSize: length, hasChecksum: false });
        expect(frame.length).toBeLessThanOrEqual(length + 12 + 3 * Math.floor(length / BLOCK));
      }
    }
  });

  test('random ranges come back with random bases, which may overlap or follow them', async () => {
    const index = await buildIndex(text, { keepText: false });
    const next = texts.randomInts(7);
    for (let i = 0; i < 40; i++) {
      const [{ start, end }, range] = [randomRange(next, text.length), randomRange(next, text.length)];
      const [plain, base] = [text.subarray(start, end), text.subarray(range.start, range.end)];
      expectSameBytes(decompress(index.compress(start, end, { ...ZSTD, base: range }), { base }), plain);
      expectSameBytes(decompress(compress(plain, { ...ZSTD, base }), { base }), plain);
    }
  });
});

describe.each(BACKENDS.flatMap((backend) => [true, false].map((keepText) => ({ backend, keepText }))))(
  'the $backend backend with keepText $keepText',
  (options) => {
    const { text, ranges } = history(8, 8000);

    test('codes a revision against the one before or after it in a tenth of its own size', async () => {
      const index = await buildIndex(text, options);
      for (const [{ start, end }, base] of [ranges.slice(3, 5), ranges.slice(3, 5).reverse()]) {
        const [alone, delta] = [index.compress(start, end, ZSTD), index.compress(start, end, { ...ZSTD, base })];
        expectSameBytes(decompress(alone), text.subarray(start, end));
        expectSameBytes(decompress(delta, { base: text.subarray(base.start, base.end) }), text.subarray(start, end));
        expect(delta.length).toBeLessThan(alone.length / 10);
      }
    });

    test('has a checksum if asked, and by default unless it is the grammar', async () => {
      const index = await buildIndex(text, options);
      const frames = [ZSTD, CHECKED, UNCHECKED].map((asked) => index.compress(7, 20_000, asked));
      expect(frames.map((frame) => outline(frame).hasChecksum)).toEqual([options.backend !== 'grammar', true, false]);
      for (const frame of frames) expectSameBytes(decompress(frame), text.subarray(7, 20_000));
      expect(decompress(index.compress(7, 7, CHECKED))).toHaveLength(0);
    });
  },
);

test('the checksum from the grammar is that of the bytes, around the ends of stripes and of pieces', async () => {
  const text = texts.periodic(3 * 2 ** 20, 'abcdefg');
  const index = await buildIndex(text);
  for (const length of [0, 1, 31, 32, 33, 2 ** 20 - 1, 2 ** 20, 2 ** 20 + 1, 2 ** 21 + 45]) {
    const frames = [index.compress(3, 3 + length, CHECKED), compress(text.subarray(3, 3 + length), ZSTD)];
    expect(frames[0].subarray(-4)).toEqual(frames[1].subarray(-4));
  }
});

test('by default no flipped bit of a frame gives wrong bytes, and a wrong base is refused', () => {
  const text = texts.prose(1500);
  const frame = compress(text, ZSTD);
  const isHarmless = (bytes) => {
    try {
      return Buffer.compare(decompress(bytes), text) === 0;
    } catch (error) {
      return error.name === 'LzsliceError';
    }
  };
  const flipped = (bit) => frame.with(bit >> 3, frame[bit >> 3] ^ (1 << (bit & 7)));
  expect([...Array(8 * frame.length).keys()].filter((bit) => !isHarmless(flipped(bit)))).toEqual([]);
  const delta = compress(text, { ...ZSTD, base: text });
  expect(() => decompress(delta, { base: text.with(700, 0) })).toThrow(failure('CORRUPT_DATA', /the base is another/));
});

test('a pool takes the option, with the default of its backend', async () => {
  for (const backend of ['grammar', 'cdawg']) {
    const pool = await createPool(await built.buildIndex('abracadabra', { backend }), { threads: 1 });
    const frames = await Promise.all([ZSTD, CHECKED, UNCHECKED].map((asked) => pool.compress(0, 11, asked)));
    await pool.close();
    expect(frames.map((frame) => outline(frame).hasChecksum)).toEqual([backend !== 'grammar', true, false]);
  }
});

test('four random letters take two bits each, and random bytes are stored as they are', () => {
  expect(compress(texts.randomBytes(4 * BLOCK, 4), ZSTD).length).toBeLessThan(1.005 * BLOCK);
  expect(outline(compress(texts.randomBytes(2 * BLOCK), ZSTD)).blocks).toEqual(['raw', 'raw']);
});

test('the window is the content up to 8 MiB, and grows only with a base', async () => {
  const index = await buildIndex(texts.periodic(4 * WINDOW, 'abc'));
  const windowOf = (length, base) => outline(index.compress(0, length, { ...ZSTD, base })).window;
  expect([1000, WINDOW, WINDOW + 1, 4 * WINDOW].map((length) => windowOf(length))).toEqual([
    1000,
    WINDOW,
    WINDOW,
    WINDOW,
  ]);
  expect(windowOf(4 * WINDOW, { start: 0, end: WINDOW / 2 })).toBe(WINDOW);
  expect(windowOf(4 * WINDOW, { start: 0, end: 2 * WINDOW })).toBe(2.5 * WINDOW);
});

// Once the content is longer than the window of 8 MiB, the format lets nothing more be copied from the base.
test.each([
  [2 ** 20, 0],
  [2 ** 20 + 1, 0],
  [6 * 2 ** 20, 5 * 2 ** 20],
])('a delta keeps its base after a shift by %i bytes', async (shift, outOfReach) => {
  const { base, text } = shifted(shift);
  const index = await buildIndex(texts.join(base, text));
  const deltas = [
    compress(text, { ...ZSTD, base }),
    await through(compressStream({ base }), chunked(text)),
    index.compress(base.length, index.length, { ...ZSTD, base: { start: 0, end: base.length } }),
  ];
  for (const delta of deltas) {
    expect(delta.length).toBeLessThan(shift + outOfReach + 2000);
    expect(outline(delta).window).toBeLessThanOrEqual(1.25 * base.length);
    expectSameBytes(decompress(delta, { base }), text);
    expectSameBytes(await through(decompressStream({ base }), [delta]), text);
  }
});

test('a frame depends on neither the scheme, the strategy nor what ran before', async () => {
  const { text } = history(20, 5000);
  const index = await buildIndex(text);
  const frames = () => [index.compress(10, 60_000, ZSTD), compress(text.subarray(10, 60_000), ZSTD)];
  const first = frames();
  index.compress(0, undefined, ZSTD);
  compress(texts.randomBytes(BLOCK), ZSTD);
  expect(frames()).toEqual(first);
  expect(index.compress(10, 60_000, { ...ZSTD, scheme: 'lzmw', strategy: 'scan' })).toEqual(first[0]);
});

test('the released format is the default', async () => {
  const index = await buildIndex('abracadabra');
  expect(index.compress(0, 11, { format: 'lzslice' })).toEqual(index.compress());
  expect(compress('abracadabra', { format: 'lzslice' })).toEqual(index.compress());
  expect([...index.compress().subarray(0, 4)]).toEqual([0x89, 0x4c, 0x5a, 0x43]);
});

test('a base may be a string', () => {
  const base = 'the quick brown fox jumps over the lazy dog';
  const frame = compress(`${base}s`, { ...UNCHECKED, base });
  expect(frame.length).toBeLessThan(20);
  expect(decompress(frame, { base })).toEqual(texts.utf8(`${base}s`));
});

test.each([
  [{ format: 'gzip' }, 'INVALID_OPTION', /format must be one of "lzslice", "zstd"/],
  [{ base: { start: 0, end: 1 } }, 'INVALID_OPTION', /a base needs the format "zstd"/],
  [{ checksum: true }, 'INVALID_OPTION', /checksum needs the format "zstd"/],
  [{ format: 'lzslice', checksum: false }, 'INVALID_OPTION', /checksum needs the format "zstd"/],
  [{ ...ZSTD, checksum: 'yes' }, 'INVALID_OPTION', /checksum must be one of true, false, found "yes"/],
  [{ ...ZSTD, scheme: 'lz77' }, 'INVALID_OPTION', /scheme must be/],
  [{ ...ZSTD, base: 'abc' }, 'INVALID_OPTION', /base must be a range/],
  [{ ...ZSTD, base: new Uint8Array(3) }, 'INVALID_OPTION', /base must be a range/],
  [{ ...ZSTD, base: null }, 'INVALID_OPTION', /base must be a range/],
  [{ ...ZSTD, base: { start: 0 } }, 'INVALID_RANGE', /base.end must be an integer from 0 to 11/],
  [{ ...ZSTD, base: { start: 5, end: 4 } }, 'INVALID_RANGE', /base.end must be an integer from 5/],
  [{ ...ZSTD, base: { start: 12, end: 12 } }, 'INVALID_RANGE', /base.start/],
])('an index refuses the options %j', async (options, code, message) => {
  const index = await buildIndex('abracadabra');
  expect(() => index.compress(0, 5, options)).toThrow(failure(code, message));
});

test('without an index, a base is bytes and needs zstd', () => {
  expect(() => compress('abc', { base: 'a' })).toThrow(failure('INVALID_OPTION', /needs the format/));
  expect(() => compress('abc', { checksum: true })).toThrow(failure('INVALID_OPTION', /needs the format/));
  expect(() => compress('abc', { ...ZSTD, base: { start: 0, end: 1 } })).toThrow(failure('INVALID_OPTION', /a buffer/));
});
