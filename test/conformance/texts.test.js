// One interface for every text: an index, a pool and a collection's documents, against the naive references.
// These run the built package, since a pool's threads cannot load TypeScript.

import { deepStrictEqual, strictEqual } from 'node:assert';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../build/esm/collection.js';
import { buildIndex, compress, decompress, factorize } from '../../build/esm/index.js';
import { createPool } from '../../build/esm/pool.js';
import { naiveLines, naiveMatches } from '../search/naive.js';
import { expectSameBytes, expectSameFactors, failure } from '../support/assertions.js';
import { naiveFactorize, SCHEMES } from '../support/reference.js';
import { join, periodic, prose, randomBytes, randomInts, revisions, utf8 } from '../support/texts.js';

const withLineEnds = (text) => text.map((byte) => (byte === 98 ? 10 : byte));

const TEXTS = {
  'the empty text': new Uint8Array(),
  'one line end': utf8('\n'),
  // Longer than a stream's piece, and than a query's slice. The run is one line, whose matches overlap.
  'a mixture': join(
    withLineEnds(prose(150_000)),
    periodic(40_000, 'ab'),
    withLineEnds(revisions(400_000, 7000, 2)),
    randomBytes(30_000),
    utf8('no line end'),
  ),
};

/** So small that the mixture takes several segments. */
const SEGMENT_BYTES = 32_768;

/** Other documents lie on both sides, so that a query which strays from its own finds their bytes. */
async function documentOf(text, write, options) {
  const collection = await openCollection(memoryStorage(), { create: true });
  await collection.add([{ name: 'before', source: join(text.subarray(0, 500), utf8('\nabab')) }], options);
  await write(collection);
  await collection.add([{ name: 'after', source: join(utf8('abab\n'), text.subarray(0, 500)) }], options);
  const { segments } = await collection.info();
  return { subject: await collection.document('text'), close: () => collection.close(), segments };
}

const added = (options) => (text) =>
  documentOf(text, (collection) => collection.add([{ name: 'text', source: text }], options), options);

/** Random bytes make the segment large. A new reader with no cache never loads it whole for a short range. */
const inPages = (cacheBytes) => async (text) => {
  const storage = memoryStorage();
  const writer = await openCollection(storage, { create: true });
  const sources = { before: randomBytes(900_000, 256, 7), text, after: join(utf8('abab\n'), text.subarray(0, 500)) };
  await writer.add(Object.entries(sources).map(([name, source]) => ({ name, source })));
  let ranges = 0;
  const readRange = (...request) => ++ranges && storage.readRange(...request);
  const collection = await openCollection({ ...storage, readRange }, { cacheBytes });
  await collection.extract('before', 0, 1);
  expect(ranges).toBe(3);
  return { subject: await collection.document('text'), close: () => collection.close() };
};

/** Pieces of many sizes, between which another document grows. They end up in segments, in tails and in the manifest. */
const appended = (options) => (text) =>
  documentOf(
    text,
    async (collection) => {
      const next = randomInts(3);
      let start = 0;
      do {
        const piece = text.subarray(start, start + 1 + next(2 ** (1 + next(17))));
        await collection.append('text', piece, options);
        await collection.append('other', 'ab\nab', options);
        start += piece.length;
      } while (start < text.length);
    },
    options,
  );

const indexed = (backend) => async (text) => {
  const index = await buildIndex(text, { backend });
  return { subject: index, close: () => index.dispose() };
};

const pooled = (backend) => async (text) => {
  const pool = await createPool(await buildIndex(text, { backend }), { threads: 2 });
  return { subject: pool, close: () => pool.close() };
};

const KINDS = [
  { kind: 'a grammar index', open: indexed('grammar'), isSynchronous: true },
  { kind: 'a CDAWG index', open: indexed('cdawg'), isSynchronous: true },
  { kind: 'a pool on a grammar', open: pooled('grammar') },
  { kind: 'a pool on an RLBWT', open: pooled('rlbwt') },
  { kind: 'a document in one segment', open: added(), segments: [1, 1] },
  { kind: 'a document across segments', open: added({ segmentBytes: SEGMENT_BYTES }), segments: [3, Infinity] },
  { kind: 'a document in a paged segment', open: inPages() },
  { kind: 'a document in a paged segment that does not fit the cache', open: inPages(0) },
  { kind: 'a document made by appends', open: appended() },
  {
    kind: 'a document made by appends across segments',
    open: appended({ segmentBytes: 4 * SEGMENT_BYTES }),
    segments: [2, Infinity],
  },
];

/** The whole text, its two empty ends, and ranges of up to `longest` bytes all over it. */
function rangesOf({ length }, count, longest) {
  const next = randomInts(count);
  const starts = Array.from({ length: length > 1 ? count : 0 }, () => next(length));
  const others = starts.map((start) => [start, Math.min(length, start + next(longest >> next(8)))]);
  return [[0, length], [0, 0], [length, length], ...others];
}

/** Each method with valid arguments, and then the options. */
const CALLS = {
  extract: (subject, options) => subject.extract(0, 0, options),
  stream: (subject, options) => buffer(subject.stream(0, subject.length, options)),
  factorize: (subject, options) => subject.factorize(0, subject.length, options),
  countFactors: (subject, options) => subject.countFactors(0, subject.length, options),
  compress: (subject, options) => subject.compress(0, subject.length, options),
  profile: (subject, options) => subject.profile({ window: 1000, ...options }),
  countMatches: (subject, options) => subject.countMatches('ab', options),
  findMatches: (subject, options) => subject.findMatches('ab', options),
  countLines: (subject, options) => subject.countLines(options),
  line: (subject, options) => subject.line(1, options),
  lineAt: (subject, options) => subject.lineAt(0, options),
};

/** An index throws where the others reject. */
const expectFailure = (call, code) => expect((async () => call())()).rejects.toThrow(failure(code));

describe.each(KINDS)('$kind', ({ open, isSynchronous, segments: [fewest, most] = [] }) => {
  describe.each(Object.entries(TEXTS))('of %s', (_, text) => {
    let subject;
    let close;
    beforeAll(async () => {
      const opened = await open(text);
      ({ subject, close } = opened);
      if (fewest === undefined || text.length < SEGMENT_BYTES) return;
      expect(opened.segments).toBeGreaterThanOrEqual(fewest);
      expect(opened.segments).toBeLessThanOrEqual(most);
    });
    afterAll(() => close());

    test('extracts and streams any range, and by default all', async () => {
      expect(subject.length).toBe(text.length);
      expectSameBytes(await subject.extract(), text);
      expectSameBytes(await buffer(subject.stream()), text);
      for (const [start, end] of rangesOf(text, 30, 2 ** 19)) {
        const bytes = await subject.extract(start, end);
        deepStrictEqual(bytes, text.slice(start, end));
        // The caller owns the answer.
        bytes.fill(0);
        expectSameBytes(await buffer(subject.stream(start, end)), text.subarray(start, end));
      }
    });

    test.each(SCHEMES)('factorizes and compresses a range by %s as a copy of it alone', async (scheme) => {
      for (const [start, end] of rangesOf(text, 8, 2 ** 17)) {
        const slice = text.subarray(start, end);
        const expected = slice.length < 3000 ? naiveFactorize(slice, scheme) : factorize(slice, { scheme });
        const factors = await subject.factorize(start, end, { scheme });
        expectSameFactors(factors, expected);
        expect([factors.scheme, factors.count]).toEqual([scheme, expected.lengths.length]);
        expect(await subject.countFactors(start, end, { scheme })).toBe(factors.count);
        expectSameBytes(await subject.compress(start, end, { scheme }), compress(slice, { scheme }));
      }
    });

    test('takes lz78 by default, and lzd to compress', async () => {
      const [start, slice] = [Math.max(0, text.length - 50_000), text.subarray(-50_000)];
      expectSameFactors(await subject.factorize(start), factorize(slice, { scheme: 'lz78' }));
      expectSameBytes(await subject.compress(start), compress(slice, { scheme: 'lzd' }));
    });

    test('writes zstd frames, with a checksum if asked, and deltas', async () => {
      const base = { start: text.length >> 2, end: text.length >> 1 };
      for (const [start, end] of rangesOf(text, 4, 2 ** 19)) {
        const [slice, checksum] = [text.subarray(start, end), start % 2 === 0];
        const frame = await subject.compress(start, end, { format: 'zstd', checksum });
        expect((frame[4] & 4) !== 0).toBe(checksum);
        expectSameBytes(decompress(frame), slice);
        const delta = await subject.compress(start, end, { format: 'zstd', base });
        expectSameBytes(decompress(delta, { base: text.subarray(base.start, base.end) }), slice);
      }
    });

    test.each([
      { window: 9000 },
      { window: 700, step: 23_001, scheme: 'lzmw' },
      { window: 280_000, step: 200_000, scheme: 'lzd' },
    ])('profiles with %j', async (options) => {
      const { window, step = window, scheme } = options;
      const [start, end] = [Math.min(5, text.length), text.length];
      const counts = [];
      for (let at = start; at + window <= end; at += step) {
        counts.push(factorize(text.subarray(at, at + window), { scheme }).count);
      }
      deepStrictEqual(await subject.profile({ ...options, start, end }), Uint32Array.from(counts));
    });

    test('counts and finds matches, in a range and up to a limit', async () => {
      const slices = rangesOf(text, 8, 2 ** 16).map(([start, end]) => text.subarray(start, end));
      const patterns = [...['\n', 'abab', 'e ', 'absent\0'].map(utf8), ...slices.filter(({ length }) => length > 0)];
      const [start, end] = [text.length >> 3, text.length - (text.length >> 2)];
      for (const pattern of patterns) {
        for (const options of [undefined, { start, end }, { start, limit: 3 }]) {
          const expected = naiveMatches(text, pattern, options);
          deepStrictEqual(await subject.findMatches(pattern, options), expected);
          strictEqual(await subject.countMatches(pattern, options), expected.length);
        }
      }
    });

    test('finds lines by number and by position', async () => {
      const lines = naiveLines(text);
      expect(await subject.countLines()).toBe(lines.length);
      const longest = lines.reduce((a, b) => (b.end - b.start > a.end - a.start ? b : a));
      for (const line of [...lines.filter((_, i) => i % 97 === 0), longest, lines.at(-1)]) {
        deepStrictEqual(await subject.line(line.number), line);
        for (const position of [line.start, (line.start + line.end) >> 1, line.end]) {
          deepStrictEqual(await subject.lineAt(position), line);
        }
      }
    });

    test('refuses bad arguments with the same codes', async () => {
      const { length } = text;
      for (const method of ['extract', 'stream', 'factorize', 'countFactors', 'compress']) {
        for (const range of [[-1], [0, length + 1], [0.5], ['0'], [1, 0]]) {
          await expectFailure(() => subject[method](...range), 'INVALID_RANGE');
        }
      }
      for (const method of ['factorize', 'countFactors', 'compress', 'profile']) {
        await expectFailure(() => CALLS[method](subject, { scheme: 'lz99' }), 'INVALID_OPTION');
      }
      for (const method of ['countMatches', 'findMatches']) {
        await expectFailure(() => subject[method](''), 'INVALID_INPUT');
        await expectFailure(() => CALLS[method](subject, { end: length + 1 }), 'INVALID_RANGE');
        await expectFailure(() => CALLS[method](subject, { wholeWord: true }), 'INVALID_OPTION');
        await expectFailure(() => CALLS[method](subject, { ignoreCase: 'yes' }), 'INVALID_OPTION');
      }
      for (const number of [0, 1.5, '1', naiveLines(text).length + 1]) {
        await expectFailure(() => subject.line(number), 'INVALID_RANGE');
      }
      await expectFailure(() => subject.lineAt(length + 1), 'INVALID_RANGE');
      await expectFailure(() => subject.profile({ window: 0 }), 'INVALID_OPTION');
      await expectFailure(() => CALLS.compress(subject, { base: { start: 0, end: 0 } }), 'INVALID_OPTION');
      for (const method of isSynchronous ? ['stream'] : ['stream', 'extract']) {
        await expectFailure(() => CALLS[method](subject, { encoding: 'utf8' }), 'INVALID_OPTION');
      }
    });

    test.each(isSynchronous ? ['stream'] : Object.keys(CALLS))('%s obeys a signal, and checks it', async (method) => {
      const call = async (signal) => CALLS[method](subject, { signal });
      await expect(call(AbortSignal.abort('enough'))).rejects.toBe('enough');
      await expectFailure(() => call('a string'), 'INVALID_OPTION');
      await call(new AbortController().signal);
    });
  });

  test('an abort ends a stream that is being read', async () => {
    const { subject, close } = await open(TEXTS['a mixture']);
    const controller = new AbortController();
    const reader = subject.stream(0, subject.length, { signal: controller.signal }).getReader();
    expect((await reader.read()).done).toBe(false);
    controller.abort('enough');
    await expect(reader.read()).rejects.toBe('enough');
    await close();
  });

  test('every query gets DISPOSED once it is closed', async () => {
    const { subject, close } = await open(utf8('abab'));
    await close();
    for (const call of Object.values(CALLS)) await expectFailure(() => call(subject), 'DISPOSED');
  });
});
