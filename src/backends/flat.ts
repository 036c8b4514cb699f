// The recipe of a flat backend: one whose structure is built from suffix arrays, never changes, and is saved as it lies,
// but for the tables that loading derives again.

import { LzsliceError } from '../base/errors.js';
import type { Phases } from '../task/steps.js';
import type { Work } from '../task/work.js';
import type { RankedBackend, RankedBlock } from '../wasm/block.js';
import { type BytesHandle, sizeOf, viewOf } from '../wasm/bytes.js';
import { houseIn } from '../wasm/house.js';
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
  function* store(machine: RankMachine, length: number, structure: BytesHandle, text?: BytesHandle): Work<RankedBlock> {
    const shape = { backend, length, keepsText: text !== undefined };
    const residence = yield* houseIn(ranksModule, shape, viewOf(machine, structure), text && viewOf(machine, text));
    return {
      ...shape,
      size: residence.size,
      run: (query) => residence.run(query),
      derive: (table) => residence.derive(table),
      free: () => residence.free(),
    };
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
      return task.runQuietly(store(machine, length, structure, keeps ? text : undefined));
    },

    async load(task, { header: { length, keepsText }, structure, text }) {
      if (recipe.needsText && !keepsText) throw new LzsliceError('CORRUPT_DATA', 'the text is missing');
      const restored = await task.run(recipe.restore(task.machine, structure, length));
      return task.runQuietly(store(task.machine, length, restored, keepsText ? text : undefined));
    },
  };
}
