// What `compressStream` and `decompressStream` make of their bytes. stream-flow.test.js has how the bytes flow.

import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decompressStream as smallDecompressStream } from '../../src/decompress.ts';
import { compress, compressStream, decompress, decompressStream, factorize } from '../../src/index.ts';
import { checksum } from '../../src/wasm/checksum.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import { SCHEMES } from '../support/reference.js';
import { join, periodic, prose, randomBytes, randomInts, utf8 } from '../support/texts.js';
import {
  BLOCK,
  chunked,
  dczHeader,
  history,
  outcomeOf,
  outline,
  TEXTS,
  through,
  UNCHECKED,
  WINDOW,
  ZSTD,
} from './cases.js';

const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const TEXT = prose(3000);
const OWN = compress(TEXT);
const FRAME = compress(TEXT, ZSTD);

describe('compressStream', () => {
  test.each(Object.keys(TEXTS))(
    'writes one frame of %s whatever the chunks, about as small as `compress`',
    async (name) => {
      const text = TEXTS[name]();
      const next = randomInts(1);
      const frame = await through(compressStream(), chunked(text));
      expectSameBytes(decompress(frame), text);
      expect(outline(frame)).toMatchObject({ contentSize: undefined, window: WINDOW, hasChecksum: true });
      expect(frame.length).toBeLessThanOrEqual(1.03 * compress(text, ZSTD).length);
      for (const size of [text.length, () => next(2 ** next(18))]) {
        expectSameBytes(await through(compressStream(), chunked(text, size)), frame);
      }
    },
  );

  test.each([0, 1, 300, BLOCK, BLOCK + 15, BLOCK + 16, 2 * BLOCK])('takes %i bytes', async (length) => {
    const text = prose(length);
    const frame = await through(compressStream(), chunked(text, 1000));
    expectSameBytes(decompress(frame), text);
    expect(outline(frame).contentSize).toBe(length < BLOCK + 16 ? length : undefined);
  });

  test('keeps its matches as the window moves, and so does its reader', async () => {
    const { text } = history(60, 500_000);
    const frame = await through(compressStream(), chunked(text));
    expect(frame.length).toBeLessThan(compress(text.subarray(0, 500_000), ZSTD).length + 60_000);
    expectSameBytes(await through(compressStream(), chunked(text, 3 * BLOCK + 1)), frame);
    expectSameBytes(decompress(frame), text);
    expectSameBytes(await through(decompressStream(), chunked(frame, 999)), text);
  });

  test('takes strings, buffers and views, a base, and no checksum', async () => {
    const chunks = ['é', Uint8Array.of(1, 2).buffer, new DataView(Uint8Array.of(3, 4).buffer, 1), '', TEXT];
    const frame = await through(compressStream({ base: TEXT, checksum: false }), chunks);
    expectSameBytes(decompress(frame, { base: TEXT }), join(utf8('é'), Uint8Array.of(1, 2, 4), TEXT));
    expect([frame.length < 30, outline(frame).hasChecksum]).toEqual([true, false]);
  });

  test('encodes a long string in pieces, whichever pair of surrogates they would cut', async () => {
    for (const text of ['😀'.repeat(100_000), `a${'😀'.repeat(100_000)}`]) {
      expectSameBytes(decompress(await through(compressStream(), [text])), utf8(text));
    }
    const lone = through(compressStream(), [`${'a'.repeat(100_000)}\ud800`]);
    await expect(lone).rejects.toEqual(failure('INVALID_INPUT', /surrogate at index 100000/));
  });

  test.each([0, 300, 3 * BLOCK, WINDOW + 1])('given the length %i, writes the frame of `compress`', async (length) => {
    const text = history(Math.ceil(length / 40_000), 50_000).text.subarray(0, length);
    expectSameBytes(await through(compressStream({ length }), chunked(text, 50_000)), compress(text, ZSTD));
  });

  test.each([
    [3 * BLOCK - 1, /length is 393215, and the input has more bytes/],
    [3 * BLOCK + 1, /length is 393217, and the input has 393216 bytes/],
    [0, /has more bytes/],
    [2 ** 32 + 3 * BLOCK, /has 393216 bytes/],
  ])('given the wrong length %i, fails and does not end the frame', async (length, message) => {
    const { bytes, error } = await outcomeOf(compressStream({ length }), chunked(prose(3 * BLOCK)));
    expect(error).toEqual(failure('INVALID_INPUT', message));
    expect(() => decompress(bytes)).toThrow(failure('CORRUPT_DATA', /truncated/));
  });

  test.each([
    [{ length: -1 }, /length must be/],
    [{ format: 'lzslice' }, /format must be one of "zstd"/],
    [{ base: { start: 0, end: 1 } }, /base must be/],
    [{ checksum: 1 }, /checksum must be/],
    ['zstd', /options must be an object/],
  ])('refuses the options %j at once', (options, message) => {
    expect(() => compressStream(options)).toThrow(failure('INVALID_OPTION', message));
  });
});

test('both streams copy their base when they are made', async () => {
  const base = TEXT.slice();
  const [packer, unpacker] = [compressStream({ base }), decompressStream({ base })];
  base.fill(0);
  const delta = await through(packer, [TEXT]);
  expect(delta.length).toBeLessThan(30);
  expectSameBytes(await through(unpacker, [delta]), TEXT);
});

test.each([{ start: 1 }, { end: 1 }, { dictionary: TEXT }])(
  'no call on whole inputs ignores the option %#',
  (option) => {
    const calls = [
      (options) => factorize(TEXT, options),
      (options) => compress(TEXT, options),
      (options) => decompress(OWN, options),
      compressStream,
      decompressStream,
    ];
    for (const call of calls) {
      expect(() => call(option)).toThrow(failure('INVALID_OPTION', `no option ${Object.keys(option)}`));
      expect(() => call({ start: 0, dictionary: false, unheardOf: 1 })).not.toThrow();
    }
  },
);

test('decompressing gives no string', () => {
  expect(() => decompress(OWN, { encoding: 'utf8' })).toThrow(failure('INVALID_OPTION', /no option encoding/));
  expect(() => decompressStream({ encoding: 'utf8' })).toThrow(failure('INVALID_OPTION', /no option encoding/));
});

test('a chunk that is not bytes fails either stream', async () => {
  await expect(through(compressStream(), [[1, 2]])).rejects.toEqual(failure('INVALID_INPUT'));
  await expect(through(decompressStream(), ['text'])).rejects.toEqual(failure('INVALID_INPUT', /a chunk/));
});

describe('decompressStream', () => {
  test.each([1, 7, 65_536])('reads frames of both formats in a row, in chunks of %i', async (size) => {
    // The third text is stored as it is, with a whole frame inside.
    const texts = [prose(size > 1 ? 400_000 : 400), new Uint8Array(0), join(OWN, randomBytes(9))];
    const frames = [
      ...texts.flatMap((text) => [compress(text), compress(text, ZSTD), hex('502a4d18 03000000 010203')]),
      ...SCHEMES.map((scheme) => compress(TEXT, { scheme })),
    ];
    const expected = join(...texts.flatMap((text) => [text, text]), ...SCHEMES.map(() => TEXT));
    expectSameBytes(await through(smallDecompressStream(), chunked(join(...frames), size)), expected);
  });

  test('reads our own frames whose payloads end around the end of a piece', async () => {
    const text = randomBytes(400_000, 16);
    let length = 0;
    for (let step = 2 ** 17; step >= 1; step /= 2) {
      if (compress(text.subarray(0, length + step)).length <= 65_530) length += step;
    }
    const texts = Array.from({ length: 60 }, (_, i) => [text.subarray(0, length + i), randomBytes(65_500 + i)]).flat();
    const frames = join(...texts.map((plain) => compress(plain)));
    expectSameBytes(await through(decompressStream(), chunked(frames, 9999)), join(...texts));
  });

  test('gives nothing of a damaged frame of our own', async () => {
    for (const frame of [compress(prose(500_000)), compress(randomBytes(500_000))]) {
      const { bytes, error } = await outcomeOf(decompressStream(), [frame.with(-9, frame.at(-9) ^ 1)]);
      expect([bytes.length, error]).toEqual([0, failure('CORRUPT_DATA', /damaged/)]);
    }
  });

  test('goes on past a place where the CRC closes by chance', async () => {
    // After 300 factors of LZ78, any 16 bits are a factor or the start of one. Here four bytes are made the running CRC.
    const good = compress(prose(20_000), { scheme: 'lz78' });
    const close = (bytes, at) => new DataView(bytes.buffer).setUint32(at, checksum(bytes.subarray(0, at)), true);
    const forged = Array.from({ length: 400 }, (_, i) => {
      const frame = good.slice();
      close(frame, frame.length - 9 - i);
      close(frame, frame.length - 4);
      return frame;
    }).find((frame) => {
      try {
        return decompress(frame);
      } catch {
        return false;
      }
    });
    expectSameBytes(await through(decompressStream(), [forged, OWN]), join(decompress(forged), TEXT));
  });

  test('has the base for each frame, also after one that has outgrown its window', async () => {
    const long = hex(`28b52ffd 00 00 ${'021000 61'.repeat(3000)} 010000`);
    const delta = join(dczHeader(TEXT), compress(TEXT, { ...UNCHECKED, base: TEXT }));
    const bytes = await through(decompressStream({ base: TEXT }), [long, delta]);
    expectSameBytes(bytes, join(periodic(3000 * 512, 'a'), TEXT));
    const wrong = await outcomeOf(decompressStream({ base: TEXT.with(0, 0) }), chunked(delta, 1));
    expect([wrong.bytes.length, wrong.error]).toEqual([0, failure('CORRUPT_DATA', /SHA-256/)]);
  });

  test('refuses a copy from before the window, once that has gone', async () => {
    const noise = randomBytes(1000);
    const frame = await through(compressStream(), [noise, new Uint8Array(3_000_000), noise]);
    const { error } = await outcomeOf(decompressStream(), [frame.with(5, 7 << 3)]);
    expect(error).toEqual(failure('CORRUPT_DATA', /copies from before its window/));
  });

  test('gives the whole blocks of a truncated frame before it fails', async () => {
    const text = randomBytes(3 * BLOCK);
    const { bytes, error } = await outcomeOf(decompressStream(), [compress(text, ZSTD).subarray(0, -100)]);
    expectSameBytes(bytes, text.subarray(0, 2 * BLOCK));
    expect(error).toEqual(failure('CORRUPT_DATA', /frame at byte 0 is truncated/));
  });

  test('fails wherever a frame is cut', async () => {
    for (const frame of [compress(prose(200)), compress(prose(200), ZSTD), compress('stored'), dczHeader('')]) {
      for (let length = 1; length < frame.length; length++) {
        const { error } = await outcomeOf(decompressStream(), [frame.subarray(0, length)]);
        expect(error).toEqual(failure('CORRUPT_DATA', /truncated/));
      }
    }
  });

  test.each([
    ['a line end', utf8('\n'), /ends at byte \d+, and the trailing bytes are not a frame: they start with 0a$/, '0a'],
    ['gzip data', gzipSync(''), /trailing bytes/, '1f8b080000000000'],
    ['half a frame of ours', OWN.subarray(0, 500), /^from byte \d+ on, the compressed data is damaged or truncated/],
    ['half a zstd frame', FRAME.subarray(0, 500), /^the zstd frame at byte [1-9]\d+ is truncated/],
    ['a damaged frame of ours', join(OWN.with(100, OWN[100] ^ 1), OWN), /^from byte \d+ on, .* is damaged/],
  ])('names %s after a frame, and where it starts', async (_, tail, message, found) => {
    for (const frame of [OWN, FRAME]) {
      const { bytes, error } = await outcomeOf(decompressStream(), chunked(join(frame, tail), 3));
      expectSameBytes(bytes, TEXT);
      expect(error).toEqual(failure('CORRUPT_DATA', message));
      expect([error.offset, error.found && Buffer.from(error.found).toString('hex')]).toEqual([frame.length, found]);
    }
  });

  test('refuses an empty input, and one of another format', async () => {
    await expect(through(decompressStream(), [])).rejects.toEqual(failure('CORRUPT_DATA', /found no bytes/));
    await expect(through(decompressStream(), [gzipSync('')])).rejects.toEqual(failure('CORRUPT_DATA', /found 1f 8b/));
  });

  test('counts maxLength exactly, over all frames', async () => {
    const undeclared = await through(compressStream(), [prose(2 * BLOCK)]);
    for (const frames of [
      [OWN, FRAME, undeclared],
      [undeclared, OWN, FRAME],
      [FRAME, undeclared, OWN],
    ]) {
      const maxLength = 6000 + 2 * BLOCK;
      expect(await through(decompressStream({ maxLength }), frames)).toHaveLength(maxLength);
      const { bytes, error } = await outcomeOf(decompressStream({ maxLength: maxLength - 1 }), frames);
      expect(error).toEqual(failure('TOO_LARGE', `${maxLength} bytes, and maxLength is ${maxLength - 1}`));
      expect(bytes.length).toBeLessThan(maxLength);
    }
    expect(() => decompressStream({ maxLength: -1 })).toThrow(failure('INVALID_OPTION', /maxLength/));
  });

  test.each([
    ['our own format over maxLength', OWN.subarray(0, 11), { maxLength: 1000 }, /declares 3000 bytes/],
    ['zstd over maxLength', FRAME.subarray(0, 7), { maxLength: 1000 }, /declares 3000 bytes/],
    ['our own format of 1 GiB', join(OWN.subarray(0, 6), hex('8080808004')), {}, /268435456 .* unless maxLength/],
    ['a window of 1 GiB that it fills', hex('28b52ffd a0 00000040'), {}, /268435456 .* unless maxLength/],
  ])('refuses %s by its header alone', async (_, header, options, message) => {
    const { writable, readable } = decompressStream(options);
    await expect(writable.getWriter().write(header)).rejects.toEqual(failure('TOO_LARGE', message));
    await expect(readable.getReader().read()).rejects.toEqual(failure('TOO_LARGE', message));
  });
});
