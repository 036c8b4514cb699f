import { describe, expect, test } from 'vitest';
import { buildIndex, compress, decompress } from '../../src/index.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import { withChecksum } from '../support/checksum.js';
import { decodeByTheBook } from '../support/format-decoder.js';
import { SCHEMES } from '../support/reference.js';
import { fibonacci, join, prose, randomBytes, revisions } from '../support/texts.js';

describe.each(SCHEMES)('%s', (scheme) => {
  test('can be decoded from the specification alone, at every length', () => {
    const text = join(fibonacci(120), revisions(5000, 200));
    for (const length of [...Array(200).keys(), text.length]) {
      const compressed = compress(text.subarray(0, length), { scheme });
      expectSameBytes(decodeByTheBook(compressed), text.subarray(0, length));
      expectSameBytes(decompress(compressed), text.subarray(0, length));
      expectSameBytes(withChecksum(compressed), compressed);
    }
  });

  test('shrinks prose, and grows incompressible bytes by the frame alone', async () => {
    expect(compress(prose(200_000), { scheme }).length).toBeLessThan(130_000);
    for (const [length, frame] of [
      [0, 11],
      [1, 11],
      [127, 11],
      [128, 12],
      [100_000, 13],
    ]) {
      const text = randomBytes(length);
      const compressed = compress(text, { scheme });
      expect(compressed.length).toBe(length + frame);
      expectSameBytes((await buildIndex(text, { keepText: false })).compress(0, length, { scheme }), compressed);
      expectSameBytes(decompress(compressed), text);
    }
  });

  test('accepts factors only with the length that they add up to', () => {
    const text = fibonacci(100);
    for (let length = 40; length <= text.length; length++) {
      const good = compress(text.subarray(0, length), { scheme });
      for (let declared = 0; declared < 128; declared++) {
        const file = withChecksum(good.with(6, declared));
        let output;
        try {
          output = decompress(file);
        } catch (error) {
          expect([error.code, declared === length]).toEqual(['CORRUPT_DATA', false]);
          continue;
        }
        // The zeros that pad the last byte can spell one more part.
        expect(output.length).toBe(declared);
        expectSameBytes(output, decodeByTheBook(file));
      }
    }
  });

  test('refuses a long payload that declares no bytes', () => {
    const opening = compress(prose(9000), { scheme }).subarray(0, 6);
    for (const payload of [prose(700), randomBytes(700), new Uint8Array(700), prose(300_000)]) {
      const forged = withChecksum(join(opening, Uint8Array.of(0), payload));
      expect(() => decompress(forged)).toThrow(failure('CORRUPT_DATA'));
    }
  });

  test('decodes long payloads as the specification does, whatever bits they hold', () => {
    const text = prose(12_000);
    for (let length = 1000; length <= text.length; length += 97) {
      expectSameBytes(decompress(compress(text.subarray(0, length), { scheme })), text.subarray(0, length));
    }
    const good = compress(text, { scheme });
    const outcomes = new Set();
    for (let i = 8; i < good.length - 4; i += 23) {
      const file = withChecksum(good.with(i, good[i] ^ (1 << (i % 8))));
      let output;
      try {
        output = decompress(file);
      } catch (error) {
        outcomes.add(error.code);
        continue;
      }
      outcomes.add('decoded');
      expectSameBytes(output, decodeByTheBook(file));
    }
    expect([...outcomes].sort()).toEqual(['CORRUPT_DATA', 'decoded']);
  });

  test('refuses every truncation, every flipped bit, and trailing bytes', () => {
    const good = compress(revisions(400, 40), { scheme });
    for (let i = 0; i < good.length; i++) {
      expect(() => decompress(good.subarray(0, i))).toThrow(failure('CORRUPT_DATA'));
      for (let bit = 0; bit < 8; bit++) {
        const damaged = good.with(i, good[i] ^ (1 << bit));
        expect(() => decompress(damaged)).toThrow(
          failure(i === 4 && damaged[i] > 2 ? 'UNSUPPORTED_VERSION' : 'CORRUPT_DATA'),
        );
      }
    }
    const padded = join(good, Uint8Array.of(0));
    for (const trailing of [padded, join(good, good), withChecksum(join(good.subarray(0, -4), new Uint8Array(5)))]) {
      expect(() => decompress(trailing)).toThrow(failure('CORRUPT_DATA'));
    }
  });
});

test('maxLength is inclusive, and is 256 MiB by default', () => {
  const compressed = compress(new Uint8Array(1000));
  expect(decompress(compressed, { maxLength: 1000 }).length).toBe(1000);
  expect(decompress(compressed, { maxLength: Number.POSITIVE_INFINITY }).length).toBe(1000);
  expect(() => decompress(compressed, { maxLength: 999 })).toThrow(
    failure('TOO_LARGE', /1000 bytes.*maxLength is 999/),
  );
  const declaring = (...length) =>
    withChecksum(join(compressed.subarray(0, 6), Uint8Array.from(length), compressed.subarray(8)));
  expect(() => decompress(declaring(0x81, 0x80, 0x80, 0x80, 1))).toThrow(
    failure('TOO_LARGE', /maxLength is 268435456/),
  );
  expect(() => decompress(declaring(0x80, 0x80, 0x80, 0x80, 0x10), { maxLength: 2 ** 40 })).toThrow(
    failure('TOO_LARGE', /3 GiB/),
  );
  for (const maxLength of [-1, 1.5, '9', null, Number.NaN]) {
    expect(() => decompress(compressed, { maxLength })).toThrow(failure('INVALID_OPTION', /maxLength/));
  }
});

test('says what it found in place of its magic', () => {
  expect(() => decompress(Uint8Array.of(0x1f, 0x8b, 8, 0, 0))).toThrow(
    failure('CORRUPT_DATA', /89 4c 5a 43, found 1f 8b 08 00/),
  );
});

test('returns bytes of its own', () => {
  const stored = compress('abc');
  const [first, second] = [decompress(stored), decompress(compress('x'.repeat(99)))];
  stored.fill(0);
  decompress(compress('y'.repeat(99)));
  expect([first, second].map((bytes) => Buffer.from(bytes.buffer).toString())).toEqual(['abc', 'x'.repeat(99)]);
});
