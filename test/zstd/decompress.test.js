// Frames of every shape, written out byte by byte, and a few of the real zstd's. test/runtimes/ has many more.

import { expect, test } from 'vitest';
import { decompress as decompressSmall } from '../../src/decompress.ts';
import { compress, decompress } from '../../src/index.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import { join, periodic, prose, randomBytes, utf8 } from '../support/texts.js';
import { BLOCK, dczHeader, FIXTURES, readFixture, UNCHECKED, ZSTD } from './cases.js';

const hex = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(' ', ''), 'hex'));
const frame = (digits) => hex(`28b52ffd ${digits}`);

/** The last block, raw: "abc". */
const ABC = '190000 616263';
/** A block of 128 KiB of "a" that is not the last. */
const RUN = '020010 61';
const SKIPPABLE = hex('5e2a4d18 02000000 ffff');

test.each([
  ['no content size', `00 00 ${ABC}`],
  ['a content size of one byte', `20 03 ${ABC}`],
  ['a content size of four bytes', `80 00 03000000 ${ABC}`],
  ['a content size of eight bytes', `e0 0300000000000000 ${ABC}`],
  ['the dictionary 0, which is none', `23 00000000 03 ${ABC}`],
  ['the largest window', `00 ff ${ABC}`],
  ['empty blocks', `20 03 000000 020000 61 140000 0000 ${ABC}`],
  ['a checksum', `24 03 ${ABC} 990977ad`],
])('a frame with %s is read', (_, digits) => {
  expect(decompress(frame(digits))).toEqual(utf8('abc'));
});

test.each(Object.keys(FIXTURES))("zstd's own frame %s is read", (name) => {
  expectSameBytes(decompress(readFixture(name)), FIXTURES[name].content);
});

test('a block of so many sequences that their count takes three bytes is read', () => {
  // Each field has one symbol: one literal, then three bytes from the latest distance, which is 1.
  const content = decompress(frame('00 50 650000 0d0008 61 ff0001 54 010000 01'));
  expectSameBytes(content, periodic(BLOCK, 'a'));
});

test('frames in a row are joined, and skippable ones passed over', () => {
  const text = prose(5000);
  const data = join(SKIPPABLE, compress(text, ZSTD), frame(`00 00 ${ABC}`), SKIPPABLE, compress('', ZSTD), SKIPPABLE);
  expectSameBytes(decompress(data), join(text, utf8('abc')));
  expect(decompress(SKIPPABLE)).toEqual(new Uint8Array());
});

test('each frame in a row copies from the base, and never from the frame before it', () => {
  const base = prose(3000);
  const delta = compress(base.subarray(100), { ...ZSTD, base });
  expectSameBytes(decompress(join(delta, delta), { base }), join(base.subarray(100), base.subarray(100)));
  expect(() => decompress(join(compress(base, ZSTD), delta))).toThrow(failure('CORRUPT_DATA', /needs the base/));
});

test('a missing or short base is named, and one that is not needed is ignored', () => {
  const base = prose(3000);
  const delta = compress(base, { ...ZSTD, base });
  expect(() => decompress(delta)).toThrow(failure('CORRUPT_DATA', /needs the base that it was made with/));
  expect(() => decompress(delta, { base: base.subarray(1) })).toThrow(failure('CORRUPT_DATA', /longer base .* 2999/));
  expect(() => decompress(delta, { base: 5 })).toThrow(failure('INVALID_OPTION', /base must be/));
  for (const options of [ZSTD, {}]) expect(decompress(compress('abc', options), { base })).toEqual(utf8('abc'));
});

test.each([
  ['a wrong checksum', `24 03 ${ABC} 990977ae`, 'CORRUPT_DATA', /at byte 0 fails its checksum/],
  ['too little content', `20 04 ${ABC}`, 'CORRUPT_DATA', /declares 4 bytes, found 3/],
  ['too much content', `20 02 ${ABC}`, 'CORRUPT_DATA', /declares 2 bytes, found more/],
  ['the reserved bit', `28 03 ${ABC}`, 'CORRUPT_DATA', /is damaged before byte 5/],
  ['the reserved type of block', '20 03 1f0000 616263', 'CORRUPT_DATA', /is damaged/],
  ['a block of over 128 KiB', '00 50 0b0010 61', 'CORRUPT_DATA', /is damaged/],
  ['an earlier Huffman code that is not there', '00 00 2d0000 134000 01 00', 'CORRUPT_DATA', /is damaged/],
  ['earlier FSE codes that are not there', '00 00 250000 00 01 fc 01', 'CORRUPT_DATA', /is damaged/],
  ['trailing bytes', `20 03 ${ABC} 0000`, 'CORRUPT_DATA', /ends at byte 12, and the 2 bytes after it/],
  ['a truncated skippable frame after it', `20 03 ${ABC} 502a4d18 09000000 00`, 'CORRUPT_DATA', /12 is truncated/],
  ['a trained dictionary', `22 3930 03 ${ABC}`, 'UNSUPPORTED', /trained dictionary 12345/],
  ['a content size of 2^63', `e0 0000000000000080 ${ABC}`, 'TOO_LARGE', /maxLength is 268435456/],
])('a frame with %s is refused', (_, digits, code, message) => {
  expect(() => decompress(frame(digits))).toThrow(failure(code, message));
});

test('a frame that is cut anywhere is called truncated', () => {
  for (const whole of [compress(prose(600), ZSTD), frame(`24 03 ${ABC} 990977ad`)]) {
    for (let length = 4; length < whole.length; length++) {
      expect(() => decompress(whole.subarray(0, length))).toThrow(failure('CORRUPT_DATA', /is truncated/));
    }
  }
});

test('maxLength is exact, and holds across frames and without a content size', () => {
  const [declared, undeclared] = [frame(`20 03 ${ABC}`), frame(`00 50 ${RUN} ${ABC}`)];
  for (const [data, length] of [
    [declared, 3],
    [undeclared, BLOCK + 3],
    [join(undeclared, declared), BLOCK + 6],
    [join(declared, undeclared), BLOCK + 6],
  ]) {
    expect(decompress(data, { maxLength: length })).toHaveLength(length);
    expect(decompress(data, { maxLength: Number.POSITIVE_INFINITY })).toHaveLength(length);
    expect(() => decompress(data, { maxLength: length - 1 })).toThrow(failure('TOO_LARGE', /maxLength is/));
  }
});

test('12 GiB without a content size are given up within a block of maxLength', () => {
  const bomb = frame(`00 50 ${RUN.repeat(100_000)} ${ABC}`);
  expect(() => decompress(bomb, { maxLength: BLOCK })).toThrow(failure('TOO_LARGE', `at least ${2 * BLOCK} bytes`));
});

test('lzslice/decompress reads zstd too', () => {
  expect(decompressSmall(join(SKIPPABLE, compress('abc', ZSTD)))).toEqual(utf8('abc'));
});

test('a dcz body takes only the base that its SHA-256 names, whatever padding that hash needs', () => {
  for (const length of [...Array(130).keys(), 2 ** 18 - 10, 2 ** 18 - 9, 2 ** 18 - 1, 600_000].map((n) => n + 1)) {
    const base = randomBytes(length);
    const body = join(dczHeader(base), compress(base, { ...UNCHECKED, base }));
    expectSameBytes(decompress(join(body, body), { base }), join(base, base));
    const other = base.with(-1, base.at(-1) ^ 1);
    expect(() => decompress(body, { base: other })).toThrow(failure('CORRUPT_DATA', /dcz body.*SHA-256.*this base/));
  }
});

test('each dcz header in a row is checked, and other skippable frames of its size are not', () => {
  const base = prose(3000);
  const delta = compress(base, { ...UNCHECKED, base });
  const [body, foreign] = [join(dczHeader(base), delta), dczHeader('another')];
  expect(() => decompress(join(body, foreign, delta), { base })).toThrow(
    failure('CORRUPT_DATA', `byte ${body.length} `),
  );
  expectSameBytes(decompress(join(foreign.with(0, 0x5d), delta), { base }), base);
  expect(() => decompress(body)).toThrow(failure('CORRUPT_DATA', /needs the base/));
});
