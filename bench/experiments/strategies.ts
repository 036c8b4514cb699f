// The strategies against each other.

import { type Backend, buildIndex, type Range, type Scheme, type Strategy, type TextIndex } from 'lzslice';
import {
  type Corpus,
  chunksOf,
  fibonacci,
  KiB,
  MiB,
  MOST_REPETITIVE,
  prefixOf,
  randomSource,
  readCorpus,
  SEVEN,
} from '../corpora.js';
import { type Figure, inUnits, over, plot, RANGE_AXIS } from '../report/figures.js';
import { atLeast, atMost, type Cell, cellsOf, type Target } from '../report/scorecard.js';
import { BACKENDS, inTurn, openDefault, SCHEMES, type Setup } from '../setup.js';
import { powersOfTwo, race, rangesToRace } from '../timing.js';

/** Times are microseconds a range. */
interface Race {
  corpus: string;
  backend: Backend;
  scheme: Scheme;
  rangeLength: number;
  auto: number;
  scan: number;
  /** Absent on the grammar, where it is the same as 'auto'. */
  index: number | undefined;
  /** Absent on whole corpora, where it takes minutes, except for LZD on the most repetitive. */
  splay: number | undefined;
}

interface Result {
  /** Random ranges of each corpus: of all of it on the grammar, and of a prefix on the other backends. */
  ranges: Race[];
  /** All of each corpus, on the grammar. */
  wholeTexts: Race[];
  /** Ranges of the Fibonacci word, up to all of it, on every backend. */
  fib: Race[];
  /** Whole texts in which long runs alternate with noise, so that neither strategy suits all of one. */
  padded: Race[];
}

const BUDGET = 50_000;

/** The most that 'auto' may take over the best other strategy. */
const MOST_REGRET = 1.15;

const isDefault = ({ backend }: Race): boolean => backend === 'grammar';
const isDefaultLzd = (row: Race): boolean => row.scheme === 'lzd' && isDefault(row);

function raceOn(corpus: string, index: TextIndex, scheme: Scheme, rangeLength: number, budget: number): Race {
  const { backend } = index;
  const by = (strategy: Strategy) => (range: Range) => index.factorize(range.start, range.end, { scheme, strategy });
  const isMadeUp = corpus === 'fib' || corpus.startsWith('runs');
  const hasSplay = isMadeUp || rangeLength <= MiB || (scheme === 'lzd' && MOST_REPETITIVE.includes(corpus));
  const contenders = {
    auto: by('auto'),
    scan: by('scan'),
    index: backend === 'grammar' ? undefined : by('index'),
    splay: hasSplay ? by('splay') : undefined,
  };
  return { corpus, backend, scheme, rangeLength, ...race(rangesToRace(index.length, rangeLength), contenders, budget) };
}

/** In every scheme. Disposes of the index. */
function raceLengths(corpus: string, index: TextIndex, lengths: number[], budget = BUDGET): Race[] {
  const races = SCHEMES.flatMap((scheme) => {
    // Code that has just been compiled can be several times slower than it is later.
    raceOn(corpus, index, scheme, 64, BUDGET / 10);
    return lengths.map((length) => raceOn(corpus, index, scheme, length, budget));
  });
  index.dispose();
  return races;
}

async function* paddedText(zeros: number): AsyncGenerator<Uint8Array> {
  const [padding, noise] = [new Uint8Array(zeros), randomSource()];
  for (let copy = 0; copy < 24; copy++) {
    yield* chunksOf(padding);
    yield noise(1500);
  }
}

/** The other backends cannot hold the longer texts. */
function racePadded({ full }: Setup): Promise<Race[]> {
  const [shortest = 0, ...longer] = full ? [2 ** 18, 2 ** 22, 2 ** 24] : [2 ** 14, 2 ** 16];
  const texts = [
    ...BACKENDS.map((backend) => ({ backend, zeros: shortest })),
    ...longer.map((zeros) => ({ backend: 'grammar' as const, zeros })),
  ];
  return inTurn(texts, async ({ backend, zeros }) => {
    const index = await buildIndex(paddedText(zeros), { backend });
    return raceLengths(`runs of ${inUnits(zeros)}`, index, [index.length]);
  });
}

function raceRanges(setup: Setup, corpus: Corpus): Promise<Race[]> {
  const { full } = setup;
  return inTurn(BACKENDS, async (backend) => {
    if (backend === 'grammar') {
      const lengths = full ? [64, KiB, 16 * KiB, 256 * KiB] : [64, 16 * KiB];
      return raceLengths(corpus.name, await openDefault(setup, corpus), lengths);
    }
    const index = await buildIndex(readCorpus(prefixOf(corpus, full ? MiB : 128 * KiB)), { backend });
    return raceLengths(corpus.name, index, [64, 64 * KiB], BUDGET / 2);
  });
}

export async function run(setup: Setup): Promise<Result> {
  const fib = fibonacci((setup.full ? 128 : 2) * MiB);
  return {
    ranges: await inTurn(setup.corpora, (corpus) => raceRanges(setup, corpus)),
    // The larger budget keeps the slower strategy in every round, so that the cold first one does not decide.
    wholeTexts: await inTurn(setup.corpora, async (corpus) =>
      raceLengths(corpus.name, await openDefault(setup, corpus), [corpus.length], setup.full ? 20 * BUDGET : BUDGET),
    ),
    fib: await inTurn(BACKENDS, async (backend) =>
      raceLengths(fib.name, await buildIndex(readCorpus(fib), { backend }), powersOfTwo(6, 27, 3, fib.length)),
    ),
    padded: await racePadded(setup),
  };
}

function regretOf({ auto, scan, index = scan, splay = scan }: Race): number {
  return auto / Math.min(scan, index, splay);
}

export function targets({ ranges, wholeTexts, fib, padded }: Result): Target[] {
  const regret = (races: Race[]): Cell[] =>
    cellsOf(races, regretOf, (row) => `${row.backend}, ${row.scheme}, ${inUnits(row.rangeLength)}`);
  const overScan = (races: Race[]): Cell[] => cellsOf(races.filter(isDefaultLzd), (row) => row.scan / row.auto);
  const all = [...ranges, ...wholeTexts, ...fib];
  const on = [...SEVEN, 'fib'];
  return [
    atMost(MOST_REGRET, 'auto, time over the better strategy', regret(all.filter(isDefault)), { on }),
    atMost(MOST_REGRET, 'the same on the other backends', regret(all.filter((row) => !isDefault(row))), { on }),
    atMost(2, 'the same on padded texts', regret(padded)),
    atLeast(1.5, 'LZD on a whole text, speed of auto over the scan', overScan(wholeTexts), { on: MOST_REPETITIVE }),
    atLeast(100, 'the same on all of fib', overScan(longestOf(fib)), { on: ['fib'] }),
  ];
}

function longestOf(races: Race[]): Race[] {
  const longest = Math.max(...races.map((row) => row.rangeLength));
  return races.filter((row) => row.rangeLength === longest);
}

export function figures({ ranges, wholeTexts, fib, padded }: Result): Record<string, Figure> {
  const shortFib = fib.filter((row) => row.rangeLength <= 256 * KiB);
  const points = [...ranges, ...shortFib].filter(isDefaultLzd).flatMap((row) =>
    (['auto', 'scan', 'splay'] as const).map((series) => ({
      corpus: row.corpus,
      series,
      x: Math.log2(row.rangeLength),
      y: (1000 * (row[series] ?? Number.NaN)) / row.rangeLength,
    })),
  );
  const repetitive = wholeTexts.filter((row) => MOST_REPETITIVE.includes(row.corpus));
  const wholes = [...repetitive, ...longestOf(fib), ...padded].filter(
    (row) => isDefaultLzd(row) || (isDefault(row) && row.corpus === 'fib' && row.scheme === 'lz78'),
  );
  return {
    strategies: plot('line', "LZD's time for each byte under each strategy", { x: RANGE_AXIS, y: 'ns a byte' }, points),
    'whole-texts': wholes.map((row) => ({
      text: row.corpus,
      scheme: row.scheme,
      'length, MiB': row.rangeLength / MiB,
      'scan, ms': row.scan / 1000,
      'splay, ms': over(row.splay, 1000),
      'auto, ms': row.auto / 1000,
    })),
  };
}
