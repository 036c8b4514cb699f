// The passes of suffix sorting, level by level: by phrases while they are few, and from there on by plain SA-IS.

import { PhrasePass } from 'bridge:ranks';
import { type Steps, series, sweep } from '../task/steps.js';
import type { ArraysHandle, LevelHandle, RankKernels } from '../wasm/ranks.js';
import { sortPlainly } from './sort-plainly.js';

function* sortByPhrases(kernels: RankKernels, level: LevelHandle, arrays: ArraysHandle, length: number): Steps {
  const { Parse, SeedBook, InduceBookL, InduceBookS, Name, Reduce, Lift, Clear, Seed, InduceL, InduceS, Finish } =
    PhrasePass;
  const phrases = kernels.phrasesOpen(level, arrays);
  const run = (pass: number) => (): Steps =>
    sweep(kernels.phrasesSteps(phrases, pass), (from, to) => kernels.phrasesPass(phrases, pass, from, to));
  function* sortParsed(): Steps {
    const fit = kernels.phrasesFit(phrases);
    if (fit) {
      yield* series(
        () => series(...[SeedBook, InduceBookL, InduceBookS, Name, Reduce].map(run)),
        () => sortByPhrases(kernels, kernels.phrasesDescend(phrases), arrays, kernels.phrasesSteps(phrases, Reduce)),
        () => series(...[Lift, Clear, Seed, InduceL, InduceS, Finish].map(run)),
      );
    }
    kernels.phrasesFinish(phrases);
    if (!fit) yield* sortPlainly(kernels, level, length);
  }
  for (const fraction of run(Parse)()) yield fraction / 8;
  for (const fraction of sortParsed()) yield (1 + 7 * fraction) / 8;
}

/** For a text that is not empty. */
export function sortSuffixes(kernels: RankKernels, arrays: ArraysHandle, length: number): Steps {
  return sortByPhrases(kernels, kernels.sortOpen(arrays), arrays, length);
}
