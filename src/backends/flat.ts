// The recipe of a flat backend: one whose structure is built from suffix arrays, never changes, and is saved as it lies.

import { LzsliceError } from '../base/errors.js';
import type { Phases } from '../task/steps.js';
import { type Block, type RankedBackend, storeBlock } from '../wasm/block.js';
import { type BytesHandle, sizeOf, viewOf } from '../wasm/bytes.js';
import { type ArraysHandle, type RankKernels, type RankMachine, ranksModule } from '../wasm/ranks.js';
import type { Recipe } from './recipe.js';
import { collect, suffixArrays } from './suffix-arrays.js';

/** The order in which a flat backend's kernels run. */
export interface FlatRecipe {
  /** Whether the structure works only together with the plain text. */
  needsText: boolean;
  build(machine: RankMachine, arrays: ArraysHandle, length: number): Phases<BytesHandle>;
  /** Checks the saved form of a structure, and makes the structure from it. */
  restore(machine: RankMachine, saved: BytesHandle, length: number): Phases<BytesHandle>;
}

export function flat(backend: RankedBackend, recipe: FlatRecipe): Recipe<RankKernels> {
  function store(machine: RankMachine, length: number, structure: BytesHandle, text?: BytesHandle): Block {
    return storeBlock(backend, length, viewOf(machine, structure), text && viewOf(machine, text), ranksModule);
  }
  return {
    module: ranksModule,
    savedVersion: 1,

    async build(task, keepText) {
      const { machine } = task;
      const { text, length } = await collect(task);
      const arrays = await task.run(suffixArrays(machine.exports, text, length));
      const structure = await task.run(recipe.build(machine, arrays, length));
      const keeps = recipe.needsText || (keepText === 'auto' ? length <= sizeOf(machine, structure) : keepText);
      return store(machine, length, structure, keeps ? text : undefined);
    },

    async load(task, { header: { length, keepsText }, structure, text }) {
      if (recipe.needsText && !keepsText) throw new LzsliceError('CORRUPT_DATA', 'the text is missing');
      const restored = await task.run(recipe.restore(task.machine, structure, length));
      return store(task.machine, length, restored, keepsText ? text : undefined);
    },
  };
}
