// The recipe of the RLBWT backend, whose kernels are in assembly/backends/rlbwt/.

import { type Phases, phase, type Steps, series, sweep } from '../task/steps.js';
import type { BytesHandle } from '../wasm/bytes.js';
import type { ArraysHandle, RankMachine } from '../wasm/ranks.js';
import type { FlatRecipe } from './flat.js';
import { invert } from './suffix-arrays.js';

/** Each takes several cache misses. */
const BLOCKS_PER_SLICE = 32_768;

function* link(machine: RankMachine, structure: BytesHandle, length: number): Phases<BytesHandle> {
  machine.exports.rlbwtLink(structure, length);
  yield { phase: 'linking the RLBWT index', done: length, total: length };
  return structure;
}

function* build(machine: RankMachine, arrays: ArraysHandle, length: number): Phases<BytesHandle> {
  const kernels = machine.exports;
  const tree = kernels.blockTreeOpen(arrays);
  function* levels(): Steps {
    for (let blocks = kernels.blockTreeOpenLevel(tree); blocks > 0; blocks = kernels.blockTreeOpenLevel(tree)) {
      const steps = sweep(blocks, (from, to) => kernels.blockTreeFindCopies(tree, from, to), BLOCKS_PER_SLICE);
      // How many levels there will be is not known, so they count as one step.
      for (const _ of steps) yield 0;
      kernels.blockTreeCloseLevel(tree);
    }
  }
  yield* phase(
    'building the block trees',
    length,
    series(
      () => invert(kernels, kernels.blockTreeInverter(tree), length),
      () => sweep(length + 1, (from, to) => kernels.blockTreeFindSamples(tree, from, to)),
      () => sweep(length + 1, (from, to) => kernels.blockTreeRankSamples(tree, from, to)),
      levels,
      () => sweep(kernels.blockTreeOpenLeaves(tree), (from, to) => kernels.blockTreePackLeaves(tree, from, to)),
    ),
  );
  const structure = kernels.blockTreeFinish(tree);
  const grammar = kernels.lcpGrammarOpen(arrays, structure);
  yield* phase(
    'building the LCP grammar',
    length,
    series(
      () => sweep(length + 1, (from, to) => kernels.lcpGrammarFeed(grammar, from, to)),
      () => sweep(length + 1, (_, to) => kernels.lcpGrammarPlace(grammar, to)),
    ),
  );
  kernels.lcpGrammarFinish(grammar);
  return yield* link(machine, structure, length);
}

export const rlbwt: FlatRecipe = { build, needsText: false, restore: link };
