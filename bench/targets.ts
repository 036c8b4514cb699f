// The project's speed and memory targets, each as ratios from one run.

import type { Backend } from 'lzslice';
import { MiB } from './corpora.js';
import type { Build } from './experiments/builds.js';
import type { Results } from './run.js';
import { geometricMean } from './timing.js';

/** Where a ratio was measured, and its value. */
type Cell = [where: string, value: number];

export interface Target {
  what: string;
  goal: 'at least' | 'at most';
  bound: number;
  /** Each must meet the goal. None, if the run lacks the corpus or the peer. */
  cells: Cell[];
}

const atLeast = (bound: number, what: string, cells: Cell[]): Target => ({ what, goal: 'at least', bound, cells });
const atMost = (bound: number, what: string, cells: Cell[]): Target => ({ what, goal: 'at most', bound, cells });

export const power = (length: number): string => `2^${Math.log2(length)}`;

export function findBuild(builds: Build[], corpus: string, backend: Backend): Build | undefined {
  return builds.find((build) => build.corpus === corpus && build.backend === backend);
}

function againstAuthors({ duels }: Results): Target[] {
  const of = (backend: Backend): Results['duels'] => duels.filter((duel) => duel.backend === backend);
  const speedups = (backend: Backend): Cell[] =>
    of(backend).flatMap(({ corpus, ranges }) =>
      ranges.map((row): Cell => [`${corpus}, ${power(row.rangeLength)}`, row.theirs / row.ours]),
    );
  const overall = (cells: Cell[]): Cell[] =>
    cells.length > 0 ? [['geometric mean', geometricMean(cells.map((cell) => cell[1]))]] : [];
  return [
    ...(['cdawg', 'rlbwt', 'suffix-tree'] as const).flatMap((backend) => [
      atLeast(5, `${backend} queries, speed over the authors'`, overall(speedups(backend))),
      atLeast(3, `${backend} queries, each cell`, speedups(backend)),
    ]),
    atLeast(2, "grammar queries, speed over the authors' CDAWG", overall(speedups('grammar'))),
    ...(['cdawg', 'rlbwt'] as const).map((backend) =>
      atLeast(
        10,
        `${backend} build, speed over the authors'`,
        of(backend).map(({ corpus, ours, theirs }) => [corpus, theirs.buildSeconds / ours.buildSeconds]),
      ),
    ),
    atMost(
      1,
      "cdawg size over the authors', real texts",
      of('cdawg')
        .filter(({ corpus }) => corpus !== 'fib')
        .map(({ corpus, ours, theirs }) => [corpus, ours.indexBytes / theirs.indexBytes]),
    ),
  ];
}

function ofBuilds({ builds, streamedBuilds }: Results): Target[] {
  // On a short text, Node's own memory is most of the peak.
  const long = builds.filter(({ length }) => length >= 32 * MiB);
  const growth = (field: 'seconds' | 'peakBytes'): Cell[] =>
    builds.map((build) => [`${build.corpus}, ${build.backend}`, build[field] / build.tenth[field]]);
  const [cdawg, grammar] = [findBuild(builds, 'versions', 'cdawg'), findBuild(builds, 'versions', 'grammar')];
  return [
    atMost(
      48,
      'build, peak bytes a text byte',
      long.map((build) => [`${build.corpus}, ${build.backend}`, build.peakBytes / build.length]),
    ),
    atMost(15, 'ten times the text, build time', growth('seconds')),
    atMost(11, 'ten times the text, peak memory', growth('peakBytes')),
    atLeast(
      3,
      "grammar build, speed over our CDAWG's",
      cdawg && grammar ? [['versions', cdawg.seconds / grammar.seconds]] : [],
    ),
    atMost(
      512,
      'streaming 65 copies, peak MiB',
      streamedBuilds.map((build) => [build.corpus, build.peakBytes / MiB]),
    ),
  ];
}

function ofQueries(results: Results): Target[] {
  const { strategyTimes, longFactorTimes, mapTimes, decompressions, extractions, threadTimes } = results;
  const regret = (isDefault: boolean): Cell[] =>
    strategyTimes
      .filter(({ backend }) => (backend === 'default') === isDefault)
      .map((row) => [
        `${row.corpus}, ${isDefault ? '' : `${row.backend}, `}${row.scheme}, ${power(row.rangeLength)}`,
        row.auto / Math.min(row.scan, row.index),
      ]);
  const overMap = (rows: Results['mapTimes']): Cell[] =>
    rows.map((row) => [`${row.corpus}, ${power(row.rangeLength)}`, row.map / row.auto]);
  const overBlocks = (length: number): Cell[] =>
    extractions
      .filter((row) => row.corpus === 'versions' && row.rangeLength === length)
      .map((row) => [row.corpus, row.gzipBlocks / row.grammar]);
  return [
    atMost(1.3, 'auto, time over the better strategy, default index', regret(true)),
    atMost(1.3, 'auto, the same on the other backends', regret(false)),
    atLeast(100, 'auto, speed over scan, lzd', [['fib, 2^27', longFactorTimes.scan / longFactorTimes.auto]]),
    atLeast(2, 'auto, speed over a Map trie, text not kept', overMap(mapTimes.filter((row) => !row.keepsText))),
    atLeast(3, 'auto, speed over a Map trie, text kept', overMap(mapTimes.filter((row) => row.keepsText))),
    atLeast(
      1,
      'decompress, speed over gunzip',
      decompressions
        .filter(({ corpus }) => ['english', 'versions'].includes(corpus))
        .map((row) => [`${row.corpus}, ${row.length / MiB} MiB`, row.gunzip / row.decompress]),
    ),
    atLeast(5, 'extract 1 KiB, speed over gzip blocks', overBlocks(1024)),
    atLeast(1, 'extract 64 KiB, speed over gzip blocks', overBlocks(65_536)),
    atLeast(
      1.7,
      'two threads, speed over one',
      threadTimes.map(({ corpus, one, two }) => [corpus, one / two]),
    ),
  ];
}

export function targets(results: Results): Target[] {
  return [...againstAuthors(results), ...ofQueries(results), ...ofBuilds(results)].filter(
    ({ cells }) => cells.length > 0,
  );
}
