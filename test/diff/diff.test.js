// `diff` on every kind of text, against the definition and against a shortest diff.

import { afterEach, describe, expect, test, vi } from 'vitest';
import * as built from '../../build/esm/index.js';
import { createPool } from '../../build/esm/pool.js';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { buildIndex, diff } from '../../src/index.ts';
import { drafts, KINDS } from '../grammar/texts.js';
import { BACKENDS, failure } from '../support/assertions.js';
import { afterEachPause } from '../support/pauses.js';
import { join, periodic, randomBytes, randomInts, SEED, utf8 } from '../support/texts.js';
import { distance, editedBytes, editedIndex, editsOf, sizeOfDiff, sizeOfEdits, verse } from './support.js';

const UNITS = ['line', 'byte'];
const difference = (start, end, from, to) => ({ before: { start, end }, after: { start: from, end: to } });

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test.each([
  ['', '', []],
  ['a\n', 'a\n', []],
  ['', 'a\n', [difference(0, 0, 0, 2)]],
  ['a\nb\nc\n', 'a\nc\n', [difference(2, 4, 2, 2)]],
  ['a\nb', 'a\nb\n', [difference(2, 3, 2, 4)]],
  ['a\r\nb\n', 'a\nb\n', [difference(0, 3, 0, 2)]],
  ['one\ntwo\nthree\n', 'One\ntwo\nthree!\n', [difference(0, 4, 0, 4), difference(8, 14, 8, 15)]],
])('by default, %j and %j are compared by lines with their line ends', async (a, b, expected) => {
  expect(await diff(a, b)).toEqual(expected);
});

describe.each(UNITS)('by %s', (unit) => {
  test('the diff of short texts is a shortest one', async () => {
    const next = randomInts(SEED);
    for (let round = 0; round < 1500; round++) {
      const [a, b] = [0, 1].map(() =>
        randomBytes(next(round % 50 === 0 ? 900 : 30), 1 + next(4), next(1e9)).map((byte) => 10 + byte),
      );
      expect(sizeOfDiff(a, b, await diff(a, b, { unit }), unit)).toBe(distance(a, b, unit));
    }
  });

  test.each(Object.entries({ ...KINDS, verse }))('edits of any size and number to %s are undone', async (_, make) => {
    // A rare byte becomes the line end, so that most of these texts have lines.
    const text = make(400_000, 1).map((byte) => (byte === 1 ? 10 : byte));
    const index = await buildIndex(text);
    for (const [count, size] of [
      [1, 150_000],
      [3, 30_000],
      [10, 20],
      [150, 60],
    ]) {
      const edits = editsOf(text.length, count, size, count);
      const [edited, version] = [editedBytes(text, edits), editedIndex(index, edits)];
      sizeOfDiff(text, edited, await diff(text, edited, { unit }), unit);
      sizeOfDiff(edited, text, await diff(version, index, { unit }), unit);
    }
  });

  test.each([
    [10, 30],
    [4, 100_000],
    [2000, 30],
  ])('%i edits of up to %i bytes give a diff of about their size', async (count, size) => {
    const text = verse(3_000_000);
    const edits = editsOf(text.length, count, size);
    const [edited, index] = [editedBytes(text, edits), await buildIndex(text)];
    const lineEnds = (bytes) => bytes.filter((byte) => byte === 10).length;
    const lines = edits.reduce(
      (sum, [start, end, bytes]) => sum + 2 + lineEnds(join(text.slice(start, end), bytes)),
      0,
    );
    for (const pair of [
      [text, edited],
      [index, editedIndex(index, edits)],
    ]) {
      const found = sizeOfDiff(text, edited, await diff(...pair, { unit }), unit);
      expect(found).toBeLessThanOrEqual(1.01 * (unit === 'line' ? lines : sizeOfEdits(edits)));
    }
  });

  test('edits to a repetitive text are not matched with other copies of their surroundings', async () => {
    const text = drafts(verse(20_000), 150);
    const edits = editsOf(text.length, 400, 50);
    const index = await buildIndex(text);
    const size = sizeOfDiff(
      text,
      editedBytes(text, edits),
      await diff(index, editedIndex(index, edits), { unit }),
      unit,
    );
    expect(size).toBeLessThan(unit === 'line' ? 4 * edits.length : sizeOfEdits(edits));
  });

  test('a few edits among equal lines give a short diff', async () => {
    const text = periodic(3_000_000, '0, 0, 0\n');
    const edits = editsOf(text.length, 10, 12);
    const edited = editedBytes(text, edits);
    expect(sizeOfDiff(text, edited, await diff(text, edited, { unit }), unit)).toBeLessThan(300);
  });

  test('unrelated texts, and long ones against nothing, are told apart', async () => {
    const [a, b] = [verse(2_500_000, 1), verse(2_200_000, 2)];
    sizeOfDiff(a, b, await diff(a, b, { unit }), unit);
    expect(await diff(a, '', { unit })).toEqual([difference(0, a.length, 0, 0)]);
  });
});

test('a long text with every other line changed keeps the others', async () => {
  const rows = (mark) => utf8(Array.from({ length: 300_000 }, (_, i) => `row ${i} ${i % 2 ? mark : '-'}\n`).join(''));
  const [a, b] = [rows('x'), rows('y')];
  expect(sizeOfDiff(a, b, await diff(a, b))).toBe(300_000);
});

test('a long deletion takes no line with it that starts as the next one does', async () => {
  const [head, middle, tail] = ['one\n', `two\n${'many more\n'.repeat(400_000)}`, 'twelve\nend\n'];
  expect(await diff(head + middle + tail, head + tail)).toEqual([difference(4, 4 + middle.length, 4, 4)]);
  expect(await diff(head + tail, head + middle + tail)).toEqual([difference(4, 4, 4, 4 + middle.length)]);
});

describe('of any two kinds of text', () => {
  const text = verse(60_000);
  const edits = editsOf(text.length, 6, 40);
  const edited = editedBytes(text, edits);

  test.each(UNITS)('the diff by %s is the same', async (unit) => {
    const collection = await openCollection(memoryStorage(), { create: true });
    await collection.add([text, edited].map((source, i) => ({ name: `${i}`, source })));
    await using pool = await createPool(await built.buildIndex(edited), { threads: 1 });
    const formsOf = async (bytes, name) => [
      bytes.buffer,
      Buffer.from(bytes).toString(),
      await collection.document(name),
      ...(name === '1' ? [pool, await built.buildIndex(bytes)] : []),
      await buildIndex(bytes, { keepText: true }),
      ...(await Promise.all(BACKENDS.map((backend) => buildIndex(bytes, { backend, keepText: false })))),
    ];
    const expected = await diff(text, edited, { unit });
    const others = await formsOf(edited, '1');
    for (const a of await formsOf(text, '0')) {
      expect(await diff(a, a, { unit })).toEqual([]);
      for (const b of others) expect(await diff(a, b, { unit })).toEqual(expected);
    }
  });

  test.each([true, false])('documents with tails are compared whole, with paged: %s', async (paged) => {
    const collection = await openCollection(memoryStorage(), { create: true });
    const long = verse(1_500_000);
    const changed = editedBytes(long, editsOf(long.length, 5, 30_000));
    await collection.add(
      [long, changed].map((source, i) => ({ name: `${i}`, source })),
      { paged },
    );
    const earlier = await collection.document('0');
    await collection.append('0', text);
    await collection.append('1', edited);
    const [a, b] = [await collection.document('0'), await collection.document('1')];
    for (const unit of UNITS) {
      const size = sizeOfDiff(join(long, text), join(changed, edited), await diff(a, b, { unit }), unit);
      expect(size).toBeLessThan(unit === 'line' ? 10_000 : 300_000);
    }
    expect(await diff(earlier, a, { unit: 'byte' })).toEqual([
      difference(long.length, long.length, long.length, a.length),
    ]);
  });

  test('the arguments may be changed or disposed of at once', async () => {
    const [bytes, index] = [text.slice(), await buildIndex(edited)];
    const differences = diff(bytes, index);
    bytes.fill(0);
    index.dispose();
    expect(await differences).toEqual(await diff(text, edited));
    await expect(diff(text, index)).rejects.toThrow(failure('DISPOSED'));
  });
});

test('other edits of the store may come between its slices', async () => {
  const text = verse(2_000_000);
  const edits = editsOf(text.length, 1000, 30);
  const index = await buildIndex(text);
  const version = editedIndex(index, edits);
  let pauses = 0;
  afterEachPause(() => index.replace(0, 0, randomBytes(200_000, 256, ++pauses)).dispose());
  sizeOfDiff(text, editedBytes(text, edits), await diff(index, version));
  expect(pauses).toBeGreaterThan(5);
});

test('an abort is heeded at the start and at the next pause', async () => {
  const reason = new Error('enough');
  await expect(diff('a', 'b', { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  const controller = new AbortController();
  let pauses = 0;
  afterEachPause(() => ++pauses === 3 && controller.abort(reason));
  await expect(diff(verse(3e6, 1), verse(3e6, 2), { signal: controller.signal })).rejects.toBe(reason);
  expect(pauses).toBe(3);
});

test.each([
  [[5, 'a'], 'INVALID_INPUT', /a must be .* an index/],
  [['a', [1]], 'INVALID_INPUT', /b must be .*Uint8Array\.from/],
  [['a', '\ud800'], 'INVALID_INPUT', /lone surrogate/],
  [['a', 'b', { unit: 'word' }], 'INVALID_OPTION', /unit must be one of/],
  [['a', 'b', { ignoreCase: true }], 'INVALID_OPTION', /ignoreCase/],
  [['a', 'b', { signal: 1 }], 'INVALID_OPTION', /signal/],
])('%j is refused', async (given, code, message) => {
  await expect(diff(...given)).rejects.toThrow(failure(code, message));
});
