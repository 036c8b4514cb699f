// `buildIndex`: picks a recipe and runs it.

import { limitOf, recipeOf } from '../backends/recipes.js';
import { BACKENDS } from '../base/codes.js';
import { PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Backend, BuildOptions, Source } from '../base/types.js';
import { closingOnError } from '../input/discard.js';
import { checkChoice, checkOptions, checkTaskOptions, refuseOptions } from '../input/options.js';
import { runTask, WHOLE_SOURCE } from '../task/task.js';
import { newIndex, type SuffixIndex, type TextIndex } from './text-index.js';

/** The smallest index of every real text in docs/performance.md, the quickest to build, and the one that streams. */
const AUTO_BACKEND: Backend = 'grammar';

/** Indexes a text with a backend that also answers `rank` and `suffixRange`. */
export function buildIndex(
  source: Source,
  options: BuildOptions & { backend: 'cdawg' | 'rlbwt' | 'suffix-tree' },
): Promise<SuffixIndex>;
/** Indexes a text. Bytes in memory are copied at once, so the caller may change them while the build runs. */
export function buildIndex(source: Source, options?: BuildOptions): Promise<TextIndex>;
export function buildIndex(source: Source, options?: BuildOptions): Promise<TextIndex> {
  return closingOnError(source, async () => {
    const given = checkOptions(options);
    refuseOptions(options, WHOLE_SOURCE);
    const choice = checkChoice<Backend | 'auto'>('backend', given.backend, ['auto', ...BACKENDS], 'auto');
    const keepText = checkChoice<boolean | 'auto'>('keepText', given.keepText, ['auto', true, false], 'auto');
    const backend = choice === 'auto' ? AUTO_BACKEND : choice;
    const limit = keepText === true && backend === 'grammar' ? PLAIN_TEXT_LIMIT : limitOf(backend);
    return runTask(source, limit, checkTaskOptions(options), async (task) => {
      const recipe = await recipeOf(task, backend);
      return newIndex(await recipe.build(task.in(recipe.module), keepText));
    });
  });
}
