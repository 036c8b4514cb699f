// The recipe of the suffix-tree backend, whose kernels are in assembly/backends/suffix-tree/.

import { type Phases, phase, series, sweep } from '../task/steps.js';
import type { BytesHandle } from '../wasm/bytes.js';
import type { ArraysHandle, RankMachine } from '../wasm/ranks.js';
import type { FlatRecipe } from './flat.js';
import { invert } from './suffix-arrays.js';

function* link({ exports: kernels }: RankMachine, structure: BytesHandle, length: number): Phases<BytesHandle> {
  const steps = sweep(length + 1, (from, to) => kernels.suffixTreeLink(structure, length, from, to));
  yield* phase('linking the suffix tree', length, steps);
  return structure;
}

function* build(machine: RankMachine, arrays: ArraysHandle, length: number): Phases<BytesHandle> {
  const kernels = machine.exports;
  const structure = kernels.suffixTreeOpen(arrays);
  const steps = series(
    () => invert(kernels, kernels.suffixTreeInverter(structure, arrays), length),
    () => sweep(length + 1, (from, to) => kernels.suffixTreeFill(structure, arrays, from, to)),
  );
  yield* phase('building the suffix tree', length, steps);
  return yield* link(machine, structure, length);
}

export const suffixTree: FlatRecipe = { build, needsText: true, restore: link };
