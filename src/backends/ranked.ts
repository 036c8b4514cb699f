// All that needs the module of the backends with ranks. It is imported on demand, by `importRanked`.

import type { RankedBackend } from '../wasm/block.js';
import type { RankKernels } from '../wasm/ranks.js';
import { cdawg } from './cdawg.js';
import { flat } from './flat.js';
import type { Recipe } from './recipe.js';
import { rlbwt } from './rlbwt.js';
import { suffixTree } from './suffix-tree.js';

export { measureSource } from './measure.js';

export const RECIPES: Readonly<Record<RankedBackend, Recipe<RankKernels>>> = {
  cdawg: flat('cdawg', cdawg),
  rlbwt: flat('rlbwt', rlbwt),
  'suffix-tree': flat('suffix-tree', suffixTree),
};
