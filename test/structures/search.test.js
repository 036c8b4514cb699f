// The search structures, each against a scan of a plain array, and within its bound on steps.

import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { naiveSuffixArray } from '../support/reference.js';
import * as texts from '../support/texts.js';
import { compileKernels, put } from './harness.js';

const newMachine = await compileKernels('search');

const upTo = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));

/** The last index at or before `index` whose value is below the bound, and the first one after it, or the length. */
function nearestBelow(values, index, bound) {
  let [previous, next] = [index, index + 1];
  while (values[previous] >= bound) previous--;
  while (values[next] >= bound) next++;
  return [previous, next];
}

describe('the bucket table', () => {
  const next = texts.randomInts(1);
  test.each(
    Object.entries({
      'one point': [1],
      'one interval': [2 ** 28],
      'intervals of one point': upTo(1000, () => 1),
      'empty intervals among others': [0, 0, ...upTo(500, () => next(3)), 1, 0],
      'widths of every order': upTo(2000, () => 1 + next(1 << next(20))),
      'many narrow intervals in one bucket': [2 ** 27, ...upTo(4000, () => 1), 2 ** 27],
      'wide intervals between crowds of narrow ones': upTo(4000, (i) => (i % 500 === 0 ? 2 ** 22 : 1)),
    }),
  )('finds the interval of a point in lg(total / width) steps, with %s', (_, widths) => {
    const machine = newMachine();
    const kernels = machine.exports;
    let total = 0;
    const ends = Uint32Array.from(widths, (width) => (total += width));
    const address = put(machine, ends);
    const table = kernels.bucketsOf(address, ends.length);
    for (const [index, width] of widths.entries()) {
      for (const offset of width === 0 ? [] : [0, next(width), width - 1]) {
        deepStrictEqual(kernels.bucketsFind(table, address, ends[index] - width + offset), index);
        expect(kernels.takeSteps()).toBeLessThanOrEqual(2 + Math.log2(total / width));
      }
    }
  });
});

describe('the bit sets', () => {
  const cases = [0, 30, 31, 32, 63, 64, 3000].flatMap((greatest) => [1, 2, 200].map((spacing) => [greatest, spacing]));
  test.each(cases)('rank and find successors up to %i, with a member in %i', (greatest, spacing) => {
    const next = texts.randomInts(greatest);
    const machine = newMachine();
    const kernels = machine.exports;
    const values = upTo(greatest + 1);
    const members = values.filter(() => next(spacing) === 0);
    const address = put(machine, Uint32Array.from(members));
    const ranked = kernels.rankedOf(address, members.length, greatest);
    const successors = kernels.successorsOf(address, members.length, greatest);
    for (const value of values) {
      const successor = members.find((member) => member >= value);
      deepStrictEqual(kernels.rankedRank(ranked, value), members.filter((member) => member < value).length);
      deepStrictEqual(kernels.successorsDistance(successors, value), (successor ?? greatest) - value);
      if (successor !== undefined) deepStrictEqual(kernels.rankedScan(ranked, value), successor);
    }
  });
});

describe.each([
  ['bytes', Uint8Array, 255],
  ['words', Uint32Array, 2 ** 32 - 1],
])('the tree of minima over %s', (_, Values, greatest) => {
  const size = Values.BYTES_PER_ELEMENT;
  const line = 64 / size;
  const counts = [1, ...[line, line ** 2].flatMap((count) => [count - 1, count, count + 1]), 70_000];
  test.each(counts)('finds the nearest smaller of %i values, also once some are lowered', (count) => {
    const next = texts.randomInts(count);
    const machine = newMachine();
    const kernels = machine.exports;
    // Low values are rare, so that searches go far.
    const values = Values.from(upTo(count, (i) => (i === 0 ? 0 : greatest - next(1 << next(4)))));
    const tree = kernels.minTreeOpen(size, put(machine, values), count);
    const levels = 1 + Math.ceil(Math.log(count + 1) / Math.log(line));
    for (let turn = 0; turn < 500; turn++) {
      const index = [0, count - 1][next(20)] ?? next(count);
      const bound = next(2) ? greatest - next(9) : 1 + next(greatest);
      const found = [
        kernels.minTreePrevious(size, tree, index, bound),
        kernels.minTreeNext(size, tree, index + 1, bound),
      ];
      deepStrictEqual(found, nearestBelow(values, index, bound), `at ${index}, below ${bound}`);
      expect(kernels.takeSteps()).toBeLessThanOrEqual(4 * levels);
      if (turn % 10 > 0) continue;
      const [place, value] = [next(count), next(greatest)];
      kernels.minTreeLower(size, tree, place, value);
      values[place] = Math.min(values[place], value);
    }
  });
});

describe.each([1, 239, 240, 255, 256, 257, 511, 512, 400_000])('ladders over %i values', (count) => {
  const next = texts.randomInts(count);
  test.each(
    Object.entries({
      'a hill, where every value is an ancestor of its top': (i) => Math.min(i, count - i) >> 8,
      'a steep hill': (i) => 1000 * Math.min(i, count - i),
      'rare low values': () => next(2 ** 27) >> (next(3000) ? 0 : next(28)),
    }),
  )('find the nearest smaller value in O(lg bound) steps, on %s', (_, make) => {
    const machine = newMachine();
    const kernels = machine.exports;
    const values = Uint32Array.from(upTo(count, make)).fill(0, 0, 1);
    const tree = kernels.minTreeOpen(4, put(machine, values), count);
    kernels.minTreeAddLadders(tree, count);
    for (let turn = 0; turn < 150; turn++) {
      const [index, bound] = [next(count), 1 + next(1 << next(28))];
      const found = [kernels.minTreePrevious(4, tree, index, bound), kernels.minTreeNext(4, tree, index + 1, bound)];
      deepStrictEqual(found, nearestBelow(values, index, bound), `at ${index}, below ${bound}`);
      expect(kernels.takeSteps()).toBeLessThanOrEqual(10 + 6 * Math.log2(Math.min(bound, count)));
    }
  });
});

describe('the block tree', () => {
  function build(machine, text, positions) {
    const kernels = machine.exports;
    const suffixes = text.length + 1;
    const startsRun = positions.map(
      (position, rank) => rank === 0 || text[position - 1] !== text[positions[rank - 1] - 1],
    );
    // Of the LCP array, the trees read only the marks of the runs.
    const marks = Uint32Array.from(startsRun, (starts) => starts * 2 ** 31);
    const [bytes, ...words] = [text, Uint32Array.from(positions), marks].map((array) => put(machine, array));
    const builder = kernels.blockTreeOpen(
      kernels.arraysOf(bytes, text.length, ...words, startsRun.filter(Boolean).length),
    );
    const inverter = kernels.blockTreeInverter(builder);
    kernels.inverseDeal(inverter, 0, suffixes);
    kernels.inversePlace(inverter, 0, suffixes);
    kernels.blockTreeFindSamples(builder, 0, suffixes);
    kernels.blockTreeRankSamples(builder, 0, suffixes);
    for (let blocks = kernels.blockTreeOpenLevel(builder); blocks > 0; blocks = kernels.blockTreeOpenLevel(builder)) {
      kernels.blockTreeFindCopies(builder, 0, blocks);
      kernels.blockTreeCloseLevel(builder);
    }
    kernels.blockTreePackLeaves(builder, 0, kernels.blockTreeOpenLeaves(builder));
    return kernels.treeOf(kernels.blockTreeFinish(builder), text.length);
  }

  test.each([
    ['one byte', texts.utf8('a'), 0],
    ['random bytes', texts.randomBytes(3000), 0],
    ['zeros that fill their blocks exactly', new Uint8Array(4096), 3],
    ['the Fibonacci word', texts.fibonacci(12_000), 3],
    ['revisions', texts.revisions(12_000, 300), 1],
    ['runs of zeros', texts.padded(12_000, 3000), 1],
  ])('gives every rank and byte of %s', (_, text, fewestLevels) => {
    const next = texts.randomInts(1);
    const machine = newMachine();
    const kernels = machine.exports;
    const positions = [text.length, ...naiveSuffixArray(text)];
    const tree = build(machine, text, positions);
    const ranks = positions.slice(1).map((position) => kernels.treeRank(tree, position));
    const bytes = text.map((_, position) => kernels.treeByte(tree, position));
    deepStrictEqual([ranks, bytes], [upTo(text.length, (i) => i + 1), text]);
    kernels.takeSteps();
    kernels.treeRank(tree, 0);
    const levels = kernels.takeSteps();
    expect(levels).toBeGreaterThanOrEqual(fewestLevels);
    expect(levels).toBeLessThanOrEqual(Math.log2(text.length) / 2);
    for (let turn = 0; turn < 200; turn++) {
      const start = next(text.length);
      const end = Math.min(text.length, start + 1 + next(1 << next(13)));
      deepStrictEqual(machine.bytes(kernels.treeExtract(tree, start, end), end - start), text.subarray(start, end));
    }
  });
});

describe('the search in the LCP grammar', () => {
  const COUNT = 80_000;
  const next = texts.randomInts(1);

  /** Copies of a few patterns of differences, so that equal symbols stand at different heights. */
  function shiftedCopies(patternLength, step) {
    const patterns = upTo(4, () => upTo(patternLength, () => next(2 * step + 1) - step));
    const values = [];
    while (values.length < COUNT) {
      const pattern = patterns[next(4)];
      for (let value = COUNT / 2 + next(999), i = next(40 * patternLength); i > 0; i--) {
        value = Math.min(COUNT, Math.max(0, value + pattern[i % patternLength]));
        values.push(value);
      }
    }
    return values.slice(0, COUNT);
  }

  const SHAPES = {
    'one value': () => [0],
    'equal values': () => upTo(COUNT, () => 7),
    'a rising slope': () => upTo(COUNT),
    'a falling slope': () => upTo(COUNT, (i) => COUNT - i),
    'teeth that rise and then fall': () => upTo(COUNT, (i) => (i % 97) + Math.floor(Math.min(i, COUNT - i) / 97)),
    'values that need one, two and four bytes': () => upTo(COUNT, (i) => next([200, 60_000, COUNT][(i >> 12) % 3])),
    'shifted copies of short patterns': () => shiftedCopies(5, 9),
    'shifted copies of long patterns': () => shiftedCopies(150, 300),
  };

  // The number of runs only decides how many symbols the top row has.
  const cases = Object.keys(SHAPES).flatMap((shape) => [1, 2000].map((runs) => [shape, runs]));
  test.each(cases)('finds the nearest smaller values in %s, told of %i runs', (shape, runs) => {
    const machine = newMachine();
    const kernels = machine.exports;
    const values = Uint32Array.from(SHAPES[shape]()).fill(0, 0, 1);
    const address = put(machine, values);
    const structure = kernels.emptyStructure();
    // Only the LCP array is read.
    const builder = kernels.lcpGrammarOpen(
      kernels.arraysOf(address, values.length - 1, address, address, runs),
      structure,
    );
    kernels.lcpGrammarFeed(builder, 0, values.length);
    kernels.lcpGrammarPlace(builder, values.length);
    kernels.lcpGrammarFinish(builder);
    kernels.linkLcpGrammar(structure, values.length);
    const search = kernels.lcpSearchOf(structure);
    for (let turn = 0; turn < 600; turn++) {
      const rank = [0, values.length - 1][next(50)] ?? next(values.length);
      const bound = Math.max(1, values[rank] + 2 - next(1 << next(17)));
      kernels.takeSteps();
      const found = [kernels.lcpSearch(search, rank, bound), kernels.lcpSearchNext(search)];
      deepStrictEqual(found, nearestBelow(values, rank, bound), `at ${rank}, below ${bound}`);
      expect(kernels.takeSteps()).toBeLessThanOrEqual(4 * Math.log2(COUNT));
    }
  });
});
