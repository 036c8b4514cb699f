// Suffix sorting and LCP: the first phases of three backends and of `measure`.

import { SUFFIX_SORTING_LIMIT } from '../limits.js';
import { type Phases, phase, type Steps, series, sweep } from '../task/steps.js';
import type { ArraysHandle, BytesHandle, Kernels, LevelHandle, Machine } from '../wasm/kernels.js';
import type { Recipe } from './recipe.js';

/** As in assembly/suffix/sais.ts. */
const PASS = {
  classify: 0,
  seedUnsorted: 1,
  induceLSubstrings: 2,
  induceSSubstrings: 3,
  measureSubstrings: 4,
  nameSubstrings: 5,
  reduce: 6,
  lift: 7,
  seedSorted: 8,
  induceL: 9,
  induceS: 10,
};

function* sortLevel(kernels: Kernels, level: LevelHandle, length: number): Steps {
  const overText = (pass: number) => (): Steps => sweep(length, (from, to) => kernels.sortPass(level, pass, from, to));
  const overLms = (pass: number) => (): Steps =>
    sweep(kernels.sortLmsCount(level), (from, to) => kernels.sortPass(level, pass, from, to));
  function* sortNames(): Steps {
    const next = kernels.sortDescend(level);
    if (next !== 0) yield* sortLevel(kernels, next, kernels.sortLmsCount(level));
  }
  yield* series(
    () =>
      series(
        overText(PASS.classify),
        overLms(PASS.seedUnsorted),
        overText(PASS.induceLSubstrings),
        overText(PASS.induceSSubstrings),
        overLms(PASS.measureSubstrings),
        overLms(PASS.nameSubstrings),
        overLms(PASS.reduce),
      ),
    sortNames,
    () => series(overLms(PASS.lift), overLms(PASS.seedSorted), overText(PASS.induceL), overText(PASS.induceS)),
  );
  kernels.sortFinish(level);
}

export function* suffixArrays(kernels: Kernels, text: BytesHandle, length: number): Phases<ArraysHandle> {
  const arrays = kernels.suffixArraysOpen(text);
  if (length > 0) yield* phase('sorting suffixes', length, sortLevel(kernels, kernels.sortOpen(arrays), length));
  yield* phase(
    'comparing suffixes',
    length,
    series(
      () => sweep(length, (from, to) => kernels.lcpLinkNeighbours(arrays, from, to)),
      () => sweep(length, (from, to) => kernels.lcpCompare(arrays, from, to)),
      () => sweep(length + 1, (from, to) => kernels.lcpPermute(arrays, from, to)),
    ),
  );
  return arrays;
}

/** The part of a recipe that collects the text, sorts its suffixes, and then calls `build`. */
export function fromSuffixArrays(
  build: (machine: Machine, arrays: ArraysHandle, length: number) => Phases<BytesHandle>,
): Pick<Recipe, 'limit' | 'build'> {
  return {
    limit: SUFFIX_SORTING_LIMIT,
    async build(task) {
      const { text, length } = await task.collect();
      const arrays = await task.run(suffixArrays(task.machine.exports, text, length));
      return { length, structure: await task.run(build(task.machine, arrays, length)), text: async () => text };
    },
  };
}
