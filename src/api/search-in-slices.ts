// Matches and lines of a grammar's index as promises, for callers that must not block: they pause, and obey their
// signal. The index may be disposed while they run.

import { asVersion, type Version } from '../grammar/version.js';
import { countInSlices, findInSlices, tabulateLines } from '../search/in-slices.js';
import { countLines, line, lineAt } from '../search/lines.js';
import type { Search } from '../search/options.js';
import type { Line } from '../search/types.js';
import { runInSlices, type Work } from '../task/work.js';
import { holding, type TextIndex } from './text-index.js';

function run<Result>(
  index: TextIndex,
  work: (version: Version) => Work<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  return holding(index, (block) => runInSlices(work(asVersion(block, 'searched in slices')), signal));
}

function onLines<Result>(index: TextIndex, ask: (version: Version) => Result, signal?: AbortSignal): Promise<Result> {
  function* work(version: Version): Work<Result> {
    yield* tabulateLines(version);
    return ask(version);
  }
  return run(index, work, signal);
}

/** The caller may change its pattern once the call has returned. */
function withOwnPattern(search: Search): Search {
  return { ...search, pattern: search.pattern.slice() };
}

/** As `TextIndex.countMatches`. */
export function countMatchesInSlices(index: TextIndex, search: Search, signal?: AbortSignal): Promise<number> {
  return run(index, (version) => countInSlices(version, withOwnPattern(search)), signal);
}

/** As `TextIndex.findMatches`. */
export function findMatchesInSlices(
  index: TextIndex,
  search: Search,
  signal?: AbortSignal,
): Promise<Uint32Array<ArrayBuffer>> {
  return run(index, (version) => findInSlices(version, withOwnPattern(search)), signal);
}

/** As `TextIndex.countLines`. */
export function countLinesInSlices(index: TextIndex, signal?: AbortSignal): Promise<number> {
  return onLines(index, countLines, signal);
}

/** As `TextIndex.line`. */
export function lineInSlices(index: TextIndex, number: unknown, signal?: AbortSignal): Promise<Line> {
  return onLines(index, (version) => line(version, number), signal);
}

/** As `TextIndex.lineAt`. */
export function lineAtInSlices(index: TextIndex, position: unknown, signal?: AbortSignal): Promise<Line> {
  return onLines(index, (version) => lineAt(version, position), signal);
}
