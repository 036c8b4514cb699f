// `commonPrefix` and `commonSuffix` between any two indexes, against a comparison byte by byte.

import { expect, test } from 'vitest';
import { buildIndex } from '../../src/index.ts';
import { KINDS } from '../grammar/texts.js';
import { BACKENDS, failure } from '../support/assertions.js';
import { join, prose, randomInts, SEED, utf8 } from '../support/texts.js';

function naive(first, second, a, b, step) {
  let length = 0;
  for (const from = step < 0 ? -1 : 0; ; length++) {
    const byte = first[a + from + step * length];
    if (byte === undefined || byte !== second[b + from + step * length]) return length;
  }
}

test.each(Object.entries(KINDS))('on %s, all backends and versions agree with the bytes', async (_, make) => {
  const part = make(5000, 1);
  const text = join(part, utf8('!'), part);
  const edited = join(text.subarray(0, 3000), utf8('?'), text.subarray(3001));
  const indexes = await Promise.all(BACKENDS.map((backend) => buildIndex(text, { backend, keepText: false })));
  const kept = await buildIndex(text, { keepText: true });
  const all = [...[...indexes, kept].map((index) => [index, text]), [kept.replace(3000, 3001, '?'), edited]];
  const next = randomInts(SEED);
  for (const [index, first] of all) {
    for (const [other, second] of all) {
      for (let round = 0; round < 12; round++) {
        const a = [0, text.length][round] ?? next(text.length);
        const b = [a, (a + part.length + 1) % (text.length + 1), next(text.length)][round % 3];
        const third = other === index ? [] : [other];
        expect([index.commonPrefix(a, b, ...third), index.commonSuffix(a, b, ...third)]).toEqual(
          [1, -1].map((step) => naive(first, second, a, b, step)),
        );
      }
    }
  }
});

test('a match of many pieces ends at the right byte', async () => {
  const text = prose(1_000_000);
  const [first, second] = [await buildIndex(text), await buildIndex(text.with(900_000, 0).with(7, 0))];
  expect(first.commonPrefix(8, 8, second)).toBe(899_992);
  expect(first.commonSuffix(900_000, 900_000, second)).toBe(899_992);
});

test('an empty text has nothing in common, and wrong arguments are refused', async () => {
  const [index, empty] = [await buildIndex('abab'), await buildIndex('')];
  expect([index.commonPrefix(0, 0, empty), empty.commonSuffix(0, 4, index), empty.commonPrefix(0, 0)]).toEqual([
    0, 0, 0,
  ]);
  expect(() => index.commonPrefix(5, 0)).toThrow(failure('INVALID_RANGE', /a must be an integer from 0 to 4/));
  expect(() => index.commonSuffix(0, 1, empty)).toThrow(failure('INVALID_RANGE', /b must be/));
  expect(() => index.commonPrefix(0)).toThrow(failure('INVALID_RANGE'));
  expect(() => index.commonPrefix(0, 0, 'abab')).toThrow(failure('INVALID_INPUT', /expected an index/));
  empty.dispose();
  expect(() => index.commonPrefix(0, 0, empty)).toThrow(failure('DISPOSED'));
});
