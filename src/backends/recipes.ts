// Every backend's recipe and limit, by name.

import { HEADER_BYTES } from 'bridge:kernels';
import { newBytes } from '../base/errors.js';
import { GRAMMAR_LIMIT, type Limit, SUFFIX_SORTING_LIMIT } from '../base/limits.js';
import type { Backend } from '../base/types.js';
import { type Section, writeSavedIndex } from '../format/saved-index.js';
import { pack } from '../grammar/saved.js';
import type { BareTask } from '../task/task.js';
import type { Work } from '../task/work.js';
import { type Block, hasRanks, type QueryKernels, type RankedBlock } from '../wasm/block.js';
import { grammar } from './grammar.js';
import { importRanked } from './on-demand.js';
import type { Recipe } from './recipe.js';

export function limitOf(backend: Backend): Limit {
  return backend === 'grammar' ? GRAMMAR_LIMIT : SUFFIX_SORTING_LIMIT;
}

export async function recipeOf(task: BareTask, backend: Backend): Promise<Recipe<QueryKernels>> {
  return backend === 'grammar' ? grammar : (await importRanked(task)).RECIPES[backend];
}

/** A backend with ranks is saved as it lies. */
function storedStructure(block: RankedBlock): Section {
  return {
    size: block.run((machine, index) => machine.exports.storedBytes(index) >>> 0),
    read: (from, to) =>
      new Uint8Array(block.run((machine, index) => machine.copy(index + HEADER_BYTES + from, to - from))),
  };
}

/** The block must stay alive until the pieces are taken. */
export function* saveBlock(block: Block): Work<ReturnType<typeof writeSavedIndex>> {
  if (hasRanks(block)) return writeSavedIndex(block, 1, storedStructure(block));
  return writeSavedIndex(block, grammar.savedVersion, yield* pack(block));
}

/** The pieces of `saveBlock` in one array. */
export function* savedBytesOf(block: Block): Work<Uint8Array<ArrayBuffer>> {
  const { size, pieces } = yield* saveBlock(block);
  const saved = newBytes(size);
  let offset = 0;
  for (const piece of pieces) {
    saved.set(piece, offset);
    offset += piece.length;
    yield offset / size;
  }
  return saved;
}
