// Forges the pages and the directory of a paged segment under right checksums, and allows only an answer or an
// LzsliceError, in bounded memory.

import { beforeAll, expect, test } from 'vitest';
import { loadSegment } from '../../src/collection/read/load-segment.ts';
import { PagedText } from '../../src/collection/read/text/paged.ts';
import { checkRequest } from '../../src/grep/request.ts';
import { Scanner } from '../../src/grep/scanner.ts';
import { PageWalk } from '../../src/grep/text/page-walk.ts';
import { compress } from '../../src/index.ts';
import { segmentReader } from '../../src/wasm/segment-reader.ts';
import { bytesOfNumbers, fileOfPages, numbersOf, textOfPages } from '../collection/paged-format.js';
import { naiveGrep } from '../grep/naive.js';
import { expectSameBytes, failure } from '../support/assertions.js';
import { join, periodic, randomBytes, randomInts } from '../support/texts.js';
import { answers, CASES, mutate, NO_TIMEOUT, SEED } from './mutate.js';

const MiB = 1024 * 1024;
const EXTREMES = [0, 1, 2, 511, 512, 2049, 2 ** 17, 2 ** 28, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 52];

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

const leafPage = (leaves) => ({
  count: leaves.length,
  content: join(
    Uint8Array.from(leaves, ({ length }) => length - 1),
    ...leaves,
  ),
});

/** Each span is its code, its length and its line ends. */
const spanPage = (spans) => ({
  content: bytesOfNumbers(spans.flat()),
  length: sum(spans.map((span) => span[1])),
  lineEnds: sum(spans.map((span) => span[2])),
});

/** Two pages of each kind, with every kind of span. */
function sample() {
  const leaves = Array.from({ length: 600 }, (_, i) => randomBytes(1 + (i % 9), 12, i));
  const span = (kind, first, count, copies = 1) => {
    const bytes = join(...leaves.slice(first, first + count));
    return [kind && 3 * first + kind, copies * bytes.length, copies * bytes.filter((byte) => byte === 10).length];
  };
  return {
    leafBytes: sum(leaves.map(({ length }) => length)),
    leaves: [leafPage(leaves.slice(0, 512)), leafPage(leaves.slice(512))],
    spans: [
      spanPage([span(1, 0, 100), span(2, 7, 20), span(0, 100, 412), span(3, 8, 1, 500)]),
      spanPage([span(1, 512, 40), span(3, 0, 1, 9), span(0, 552, 48), span(2, 300, 3)]),
    ],
  };
}

function segmentOf(pages, edit) {
  const { file, directoryBytes } = fileOfPages(pages, edit);
  const [length, lineEnds] = ['length', 'lineEnds'].map((field) => sum(pages.spans.map((page) => page[field])));
  const row = { length, lineEnds, directoryBytes, file: { size: file.length } };
  return { file, row, open: () => new PagedText(row, file, undefined, 16 * MiB) };
}

const readerBytes = () => segmentReader.workspaces.use(({ memory }) => memory.buffer.byteLength);

let pages;
beforeAll(() => {
  pages = sample();
});

test('the sample is sound', async () => {
  const { file, row, open } = segmentOf(pages);
  expectSameBytes(await open().extract({ start: 0, end: row.length }), textOfPages(pages));
  expectSameBytes((await loadSegment(file, row)).extract(), textOfPages(pages));
});

function forge(next) {
  const forged = { ...pages, leaves: [...pages.leaves], spans: [...pages.spans] };
  const nudge = (numbers) => {
    const i = next(numbers.length);
    return numbers.with(i, next(2) ? EXTREMES[next(EXTREMES.length)] : Math.max(0, numbers[i] + next(7) - 3));
  };
  const [kind, i] = [next(6), next(2)];
  const list = next(2) ? forged.leaves : forged.spans;
  if (kind === 0) return segmentOf(forged, nudge);
  if (kind === 1) list[i] = { ...list[i], content: mutate(list[i].content, next, 0) };
  else if (kind === 2) list[i] = { ...list[i], stored: mutate(compress(list[i].content, { format: 'zstd' }), next, 4) };
  else {
    // The directory agrees with these spans.
    const numbers = nudge(numbersOf(forged.spans[i].content)).map((number) => Math.min(number, 2 ** 31));
    forged.spans[i] = spanPage([0, 3, 6, 9].map((first) => numbers.slice(first, first + 3)));
  }
  return segmentOf(forged);
}

test('a forged segment gives answers or an error, and the same bytes by pages as whole', NO_TIMEOUT, async () => {
  const next = randomInts(SEED);
  const outcomes = new Set();
  for (let count = 0; count < CASES; count++) {
    const { file, row, open } = forge(next);
    const start = next(2) * next(row.length);
    const range = { start, end: Math.min(row.length, start + 20_000) };
    let [byPages, whole] = [];
    const isRead = await answers(async () => {
      byPages = await open().extract(range);
    }, file);
    await answers(async () => {
      const text = open();
      expect(await text.countLineEnds(start)).toBeLessThanOrEqual(row.lineEnds);
      if (row.lineEnds > 0) expect(await text.findLineEnd(next(row.lineEnds))).toBeLessThan(row.length);
    }, file);
    const isLoaded = await answers(async () => {
      const index = await loadSegment(file, row);
      expect([index.length, index.byteLength < MiB]).toEqual([row.length, true]);
      whole = index.extract(range.start, range.end);
      index.countMatches(whole.subarray(0, 3));
      index.dispose();
    }, file);
    if (isLoaded) expectSameBytes(byPages, whole);
    outcomes.add(`${isRead} ${isLoaded}`);
  }
  expect([...outcomes].sort()).toEqual(['false false', 'true false', 'true true']);
  expect(readerBytes()).toBeLessThan(4 * MiB);
});

/** Counts the matching lines by the pages, as grep does. */
async function countByPages({ file, row, open }, pattern) {
  const { directory } = open();
  const source = { directory, fetch() {}, get: (page) => file.subarray(...directory.offsets.slice(page, page + 2)) };
  const scanner = new Scanner(checkRequest(pattern).query);
  try {
    const walk = new PageWalk(scanner, source);
    for (
      scanner.restart(0, false);
      scanner.position < row.length;
      await walk.run(source, scanner.position, row.length)
    ) {
      scanner.beginSlice(Infinity);
    }
    scanner.finish();
    return scanner.count;
  } finally {
    scanner.close();
  }
}

test('grep gives a count or an error for a forged segment, with needles or without', NO_TIMEOUT, async () => {
  const patterns = ['\x01\x02\x03', /^.\t/];
  for (const pattern of patterns) {
    expect(await countByPages(segmentOf(pages), pattern)).toBe(naiveGrep(textOfPages(pages), pattern).length);
  }
  const next = randomInts(SEED);
  const outcomes = new Set();
  for (let count = 0; count < CASES; count++) {
    const segment = forge(next);
    outcomes.add(await answers(() => countByPages(segment, patterns[count % 2]), segment.file));
  }
  expect(outcomes.size).toBe(2);
});

const ones = (count) => Array(count).fill(Uint8Array.of(1));

test.each([
  ['a page of leaves', 'leaves', (page) => ({ ...page, content: new Uint8Array(64 * MiB) })],
  ['a page of spans', 'spans', (page) => ({ ...page, content: new Uint8Array(64 * MiB) })],
  ['too many spans', 'spans', () => spanPage(Array(8193).fill([2, 1, 0]))],
])('%s that unpacks to far more than it may is refused in little memory', async (_, kind, change) => {
  const { file, row, open } = segmentOf({ ...pages, [kind]: [change(pages[kind][0]), pages[kind][1]] });
  await expect(open().extract({ start: 0, end: 1 })).rejects.toThrow(failure('CORRUPT_DATA'));
  await expect(loadSegment(file, row)).rejects.toThrow(failure('CORRUPT_DATA'));
  expect(readerBytes()).toBeLessThan(4 * MiB);
});

test.each([
  [
    'leaves than its size allows',
    /a number is above/,
    { leafBytes: 20 * 2048 * 256, leaves: Array(20).fill(leafPage(Array(2048).fill(periodic(256, 'a')))) },
  ],
  ['leaves than it says', /not as long as it says/, { leafBytes: 512, leaves: Array(9).fill(leafPage(ones(512))) }],
  [
    'leaves in its text than its size allows',
    /too many leaves/,
    { spans: Array(200).fill(spanPage(Array(256).fill([2, 512, 0]))) },
  ],
  ['leaves in one page of spans than one slice parses', /./, { spans: [spanPage(Array(8192).fill([2, 512, 0]))] }],
])('a small file with more %s is refused', async (_, message, parts) => {
  const spans = [spanPage([[3, 2 ** 30, 0]])];
  const { file, row } = segmentOf({ leafBytes: 512, leaves: [leafPage(ones(512))], spans, ...parts });
  expect(file.length).toBeLessThan(10_000);
  await expect(loadSegment(file, row)).rejects.toThrow(failure('CORRUPT_DATA', message));
});
