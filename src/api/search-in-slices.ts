// Matches in a grammar's index as promises, for callers that must not block: they pause, and obey their
// signal. The index may be disposed while they run, but a pattern must not change.

import { asVersion, type Version } from '../grammar/version.js';
import { countInSlices, findInSlices } from '../search/in-slices.js';
import type { Search } from '../search/options.js';
import { runInSlices, type Work } from '../task/work.js';
import { holding, type TextIndex } from './text-index.js';

function run<Result>(
  index: TextIndex,
  work: (version: Version) => Work<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  return holding(index, (block) => runInSlices(work(asVersion(block, 'searched in slices')), signal));
}

/** As `TextIndex.countMatches`. */
export function countMatchesInSlices(index: TextIndex, search: Search, signal?: AbortSignal): Promise<number> {
  return run(index, (version) => countInSlices(version, search), signal);
}

/** As `TextIndex.findMatches`. */
export function findMatchesInSlices(
  index: TextIndex,
  search: Search,
  signal?: AbortSignal,
): Promise<Uint32Array<ArrayBuffer>> {
  return run(index, (version) => findInSlices(version, search), signal);
}
