// `byteOffset` and `stringIndex` on every backend, against TextDecoder.

import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { buildIndex } from '../../src/index.ts';
import { withoutMinima } from '../grammar/texts.js';
import { BACKENDS, failure } from '../support/assertions.js';
import { join, periodic, randomBytes, randomInts, SEED, utf8 } from '../support/texts.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** A character starts wherever the text can be cut without changing its string. Three bytes on each side decide that. */
function startsCharacter(text, position) {
  const [before, after] = [text.subarray(Math.max(0, position - 3), position), text.subarray(position, position + 3)];
  return decoder.decode(before) + decoder.decode(after) === decoder.decode(join(before, after));
}

function expectConversions(index, text) {
  const [indexes, offsets] = [[], []];
  for (let start = 0, end = 1; end <= text.length; end++) {
    if (!startsCharacter(text, end)) continue;
    indexes.push(...Array(end - start).fill(offsets.length));
    offsets.push(...Array(decoder.decode(text.subarray(start, end)).length).fill(start));
    start = end;
  }
  expect(offsets.length).toBe(decoder.decode(text).length);
  const [bytes, units] = [
    [...offsets, text.length],
    [...indexes, offsets.length],
  ];
  deepStrictEqual(
    bytes.map((_, i) => index.byteOffset(i)),
    bytes,
  );
  deepStrictEqual(
    units.map((_, i) => index.stringIndex(i)),
    units,
  );
}

/** The bytes on both sides of each bound in UTF-8's table. */
const BORDERS = [
  0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5,
];

const TEXTS = {
  nothing: new Uint8Array(0),
  'characters of every length': utf8(
    Array.from(randomBytes(3000, 5), (i) => ['a', 'é', '€', '😀', '\ufeff'][i]).join(''),
  ),
  'invalid bytes': randomBytes(12_000, BORDERS.length).map((i) => BORDERS[i]),
  'runs that cut characters': join(
    ...['😀', 'é', '€a', [0x80], [0xf1], [0xf1, 0x80], [0x80, 0x80, 0xf1], [0, 0xe1, 0]].flatMap((period, i) => [
      Uint8Array.of(0xf1),
      periodic(700 + i, Buffer.from(period)),
    ]),
  ),
  'leaves of one byte': withoutMinima(6000),
};

describe.each(BACKENDS)('on %s', (backend) => {
  test.each(Object.entries(TEXTS))('every position and index of %s is converted', async (_, text) => {
    expectConversions(await buildIndex(text, { backend, keepText: false }), text);
  });

  test('a byte-order mark counts, and no answer cuts a character', async () => {
    const index = await buildIndex('\ufeffa😀b', { backend, keepText: true });
    expect([0, 1, 2, 3, 4, 5].map((i) => index.byteOffset(i))).toEqual([0, 3, 4, 4, 8, 9]);
    expect([0, 2, 3, 4, 7, 8, 9].map((i) => index.stringIndex(i))).toEqual([0, 0, 1, 2, 2, 4, 5]);
    expect(() => index.byteOffset(6)).toThrow(failure('INVALID_RANGE', /stringIndex must be an integer from 0 to 5/));
    expect(() => index.stringIndex(10)).toThrow(failure('INVALID_RANGE', /byteOffset must be an integer from 0 to 9/));
    for (const wrong of [-1, 0.5, '1', undefined]) {
      expect(() => index.byteOffset(wrong)).toThrow(failure('INVALID_RANGE'));
      expect(() => index.stringIndex(wrong)).toThrow(failure('INVALID_RANGE'));
    }
  });
});

test('the counts follow edits that cut and join characters', async () => {
  const next = randomInts(SEED);
  let text = TEXTS['characters of every length'].subarray(0, 1500);
  let index = await buildIndex(text);
  for (let round = 0; round < 12; round++) {
    const start = next(text.length - 50);
    const [end, bytes] = [start + next(50), TEXTS['invalid bytes'].subarray(200 * round, 200 * round + next(200))];
    [index, text] = [index.replace(start, end, bytes), join(text.subarray(0, start), bytes, text.subarray(end))];
    expectConversions(index, text);
  }
});

test('positions past 2 GiB are converted', async () => {
  let index = await buildIndex('a😀é');
  for (let i = 0; i < 29; i++) index = await index.append(index);
  const copies = 2 ** 29 - 3;
  expect(index.stringIndex(7 * copies + 5)).toBe(4 * copies + 3);
  expect(index.byteOffset(4 * copies + 2)).toBe(7 * copies + 1);
  expect(index.stringIndex(index.length)).toBe(2 ** 31);
});
