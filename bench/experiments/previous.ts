// Warm queries, edits and builds, raced against lzslice 0.2.0 on the same inputs.

import type { Backend, Range, TextIndex } from 'lzslice';
import { type Corpus, KiB, MiB, prefixOf, readCorpus, SEVEN } from '../corpora.js';
import type { Figure, Row } from '../report/figures.js';
import { atMost, cellsOf, type Target } from '../report/scorecard.js';
import { BACKENDS, inTurn, libraryOf, type Setup } from '../setup.js';
import { geometricMean, race, raceTasks, randomRanges, rangesToRace } from '../timing.js';

type Library = typeof import('lzslice');

export interface Ratio {
  corpus: string;
  work: string;
  /** This checkout's time over the other's. */
  ratio: number;
}

/** One side of a race. */
interface Side {
  library: Library;
  index: TextIndex;
  text: Uint8Array;
}

/** The length of the ranges, and what is done with each. */
type Query = [length: number, run: (side: Side, range: Range) => unknown];

const QUERIES: Record<string, Query> = {
  'extract 100 bytes': [100, ({ index }, { start, end }) => index.extract(start, end)],
  'extract 64 KiB': [64 * KiB, ({ index }, { start, end }) => index.extract(start, end)],
  'factorize 256 bytes': [256, ({ index }, { start, end }) => index.factorize(start, end)],
  'factorize 64 KiB': [64 * KiB, ({ index }, { start, end }) => index.factorize(start, end)],
  'compress 256 bytes': [256, ({ index }, { start, end }) => index.compress(start, end)],
  'compress 1 MiB': [MiB, ({ index }, { start, end }) => index.compress(start, end)],
  'zstd of 4 KiB': [4 * KiB, ({ index }, { start, end }) => index.compress(start, end, { format: 'zstd' })],
  'zstd of 1 MiB': [MiB, ({ index }, { start, end }) => index.compress(start, end, { format: 'zstd' })],
  'countMatches of 64 bytes': [64, ({ index, text }, { start, end }) => index.countMatches(text.subarray(start, end))],
  lineAt: [0, ({ index }, { start }) => index.lineAt(start)],
  'factorize 1 MiB, no index': [
    MiB,
    ({ library, text }, { start, end }) => library.factorize(text.subarray(start, end)),
  ],
  'compress 1 MiB, no index': [MiB, ({ library, text }, { start, end }) => library.compress(text.subarray(start, end))],
  replace: [10, ({ index }, { start, end }) => index.replace(start, end, 'a new phrase').dispose()],
  slice: [MiB, ({ index }, { start, end }) => index.slice(start, end).dispose()],
};

/** The backends with ranks are raced on less, since they take far longer to build. */
const RANKED_QUERIES = ['extract 64 KiB', 'factorize 64 KiB', 'compress 256 bytes'];
const BUILD_PREFIX = { grammar: 8 * MiB, ranked: 2 * MiB };

const BUDGET_MICROSECONDS = 150_000;

function raceQuery([ours, theirs]: [Side, Side], name: string): number {
  const [length, query] = QUERIES[name] as Query;
  const { length: textLength } = ours.text;
  const ranges = length < KiB ? randomRanges(textLength, length, 64) : rangesToRace(textLength, length);
  const contenders = { ours: (range: Range) => query(ours, range), theirs: (range: Range) => query(theirs, range) };
  // The first race lets V8 optimize both.
  race(ranges, contenders, BUDGET_MICROSECONDS / 2);
  const times = race(ranges, contenders, BUDGET_MICROSECONDS);
  return times.ours / times.theirs;
}

async function raceCalls<T>([ours, theirs]: [T, T], call: (side: T) => Promise<unknown>): Promise<number> {
  const contenders = { ours: () => call(ours), theirs: () => call(theirs) };
  for (const warmUp of Object.values(contenders)) await warmUp();
  const times = await raceTasks(contenders, 3);
  return times.ours / times.theirs;
}

async function measure(libraries: [Library, Library], corpus: Corpus, backend: Backend): Promise<Ratio[]> {
  const isGrammar = backend === 'grammar';
  const head = readCorpus(prefixOf(corpus, isGrammar ? BUILD_PREFIX.grammar : BUILD_PREFIX.ranked));
  const open = async (text: Uint8Array): Promise<[Side, Side]> => {
    const sides = await inTurn(libraries, async (library) => ({
      library,
      text,
      index: await library.buildIndex(text, { backend }),
    }));
    return sides as [Side, Side];
  };
  const ratios: Record<string, number> = {
    build: await raceCalls(libraries, async ({ buildIndex }) => (await buildIndex(head, { backend })).dispose()),
  };
  let sides = await open(head);
  if (isGrammar) {
    const saved = sides[0].index.save();
    ratios.save = await raceCalls(sides, async ({ index }) => index.save());
    ratios.load = await raceCalls(libraries, async ({ loadIndex }) => (await loadIndex(saved)).dispose());
    for (const { index } of sides) index.dispose();
    sides = await open(readCorpus(corpus));
  }
  for (const name of isGrammar ? Object.keys(QUERIES) : RANKED_QUERIES) ratios[name] = raceQuery(sides, name);
  for (const { index } of sides) index.dispose();
  return Object.entries(ratios).map(([work, ratio]) => ({
    corpus: corpus.name,
    work: isGrammar ? work : `${backend}: ${work}`,
    ratio,
  }));
}

export async function run({ corpora, peers: { previous } }: Setup): Promise<Ratio[]> {
  if (previous === undefined) return [];
  const libraries = [await libraryOf(undefined), await libraryOf(previous)] as [Library, Library];
  return inTurn(BACKENDS.toReversed(), (backend) => inTurn(corpora, (corpus) => measure(libraries, corpus, backend)));
}

function byWork(ratios: Ratio[]): [string, Ratio[]][] {
  return [...new Set(ratios.map(({ work }) => work))].map((name) => [name, ratios.filter(({ work }) => work === name)]);
}

const meanOf = (ratios: Ratio[]): number => geometricMean(ratios.map(({ ratio }) => ratio));

/** One race is too noisy to judge by, so each kind of work is judged by its mean over the corpora. */
export function warmTarget(what: string, ratios: Ratio[]): Target {
  const means = byWork(ratios.filter(({ corpus }) => SEVEN.includes(corpus))).map(([work, own]) => ({
    corpus: 'the mean of the corpora',
    work,
    ratio: meanOf(own),
  }));
  const cells = cellsOf(
    means,
    ({ ratio }) => ratio,
    ({ work }) => work,
  );
  const absent = [{ corpus: 'the mean of the corpora', value: undefined }];
  return atMost(1, `${what}, time over 0.2.0`, cells.length > 0 ? cells : absent, { needs: '--previous' });
}

export const targets = (ratios: Ratio[]): Target[] => [warmTarget('warm queries, edits and builds', ratios)];

export function ratioTable(ratios: Ratio[]): Row[] {
  const rowOf = ([work, own]: [string, Ratio[]]): Row => ({
    'time over lzslice 0.2.0': work,
    ...Object.fromEntries(own.map(({ corpus, ratio }) => [corpus, ratio])),
    mean: meanOf(own),
  });
  return byWork(ratios).map(rowOf);
}

export const figures = (ratios: Ratio[]): Record<string, Figure> => ({ previous: ratioTable(ratios) });
