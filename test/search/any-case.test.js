// `ignoreCase`, against the naive search of a text and a pattern that are both in lower case.

import { deepStrictEqual } from 'node:assert';
import { expect, test } from 'vitest';
import { buildIndex } from '../../build/esm/index.js';
import { createPool } from '../../build/esm/pool.js';
import { collect, inMemory } from '../collection/support.js';
import { BACKENDS } from '../support/assertions.js';
import { join, periodic, prose, randomInts, revisions, utf8 } from '../support/texts.js';
import { naiveMatches } from './naive.js';

const isLetter = (byte) => /[a-z]/i.test(String.fromCharCode(byte)) && byte < 128;
const lower = (bytes) => bytes.map((byte) => (isLetter(byte) ? byte | 32 : byte));

function mixed(bytes, seed) {
  const next = randomInts(seed);
  return bytes.map((byte) => (isLetter(byte) && next(3) === 0 ? byte ^ 32 : byte));
}

/** Bytes that differ as the two cases of a letter do, and are no ASCII letters. */
const LOOKALIKES = utf8('@` [{ ]} \0 Éé ^~ ');

const BASE = join(revisions(20_000, 900), periodic(3000, 'ab'), LOOKALIKES, periodic(700, 'z'));
const TEXT = join(BASE, mixed(BASE, 1), periodic(2000, 'aB'), periodic(500, 'Z'), mixed(prose(5000), 2));

const next = randomInts(3);
const PATTERNS = [
  ...['@', '`', '[{', '{[', ' ', 'É', 'é', 'AbA', 'zZ'.repeat(200), 'absent'].map(utf8),
  ...Array.from({ length: 60 }, (_, i) => {
    const start = next(TEXT.length - 400);
    return mixed(TEXT.subarray(start, start + 1 + next(2 ** (1 + (i % 9)))), i);
  }),
];

const document = async (options) => {
  const { collection } = await inMemory({ text: TEXT }, options);
  return collection.document('text');
};

test.each([
  ...BACKENDS.map((backend) => [`an index of the ${backend}`, () => buildIndex(TEXT, { backend })]),
  ['a grammar that keeps its text', () => buildIndex(TEXT, { keepText: true })],
  ['a pool', async () => createPool(await buildIndex(TEXT), { threads: 1 })],
  ['a document in a tail', () => document({})],
  ['a document across segments', () => document({ segmentBytes: 2048, threads: 1 })],
])('%s finds ASCII letters in either case, and all other bytes as they are', async (_, open) => {
  const subject = await open();
  for (const [i, pattern] of PATTERNS.entries()) {
    const given = pattern.slice();
    for (const part of [{}, { start: 100 * i, end: TEXT.length - 90 * i, limit: 1 + i }]) {
      const expected = naiveMatches(lower(TEXT), lower(pattern), part);
      deepStrictEqual(await subject.findMatches(pattern, { ...part, ignoreCase: true }), expected);
      expect(await subject.countMatches(pattern, { ...part, ignoreCase: true })).toBe(expected.length);
    }
    deepStrictEqual(await subject.findMatches(pattern, { ignoreCase: false }), naiveMatches(TEXT, given));
  }
  await subject.close?.();
});

test("a collection's search does too", async () => {
  const texts = { a: TEXT.subarray(0, 30_000), b: TEXT.subarray(30_000) };
  const { collection } = await inMemory(texts);
  for (const pattern of PATTERNS) {
    const expected = Object.entries(texts).flatMap(([name, text]) =>
      Array.from(naiveMatches(lower(text), lower(pattern)), (position) => ({ name, position })),
    );
    deepStrictEqual(await collect(collection.search(pattern, { ignoreCase: true })), expected);
  }
});
