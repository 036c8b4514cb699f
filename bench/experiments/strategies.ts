// The three strategies against each other, and LZ78 against a Map trie.

import { deepStrictEqual } from 'node:assert';
import { type Backend, buildIndex, type Range, type Scheme, type Strategy, type TextIndex } from 'lzslice';
import { fibonacci, readCorpus } from '../corpora.js';
import { mapTrieLz78 } from '../peers/map-trie.js';
import { BACKENDS, openSaved, SCHEMES, type Setup } from '../setup.js';
import { powersOfTwo, race, randomRanges } from '../timing.js';

/** Times are microseconds a range. */
export interface StrategyTimes extends Record<Strategy, number> {
  corpus: string;
  /** 'default' is `buildIndex(text)`; the others are without their text. */
  backend: Backend | 'default';
  scheme: Scheme;
  rangeLength: number;
}

export interface MapTimes {
  corpus: string;
  rangeLength: number;
  keepsText: boolean;
  auto: number;
  map: number;
}

const BUDGET = 120_000;

/** Enough of them that a round takes a measurable time. */
function rangesOf(index: TextIndex, length: number): Range[] {
  return randomRanges(index.length, length, Math.min(256, Math.ceil(2 ** 17 / length)));
}

function raceStrategies(index: TextIndex, scheme: Scheme, ranges: Range[], budget = BUDGET): Record<Strategy, number> {
  const by =
    (strategy: Strategy) =>
    ({ start, end }: Range): unknown =>
      index.factorize(start, end, { scheme, strategy });
  return race({ auto: by('auto'), scan: by('scan'), index: by('index') }, ranges, budget);
}

export async function strategyTimes(setup: Setup): Promise<StrategyTimes[]> {
  const rows: StrategyTimes[] = [];
  const backends = ['default' as const, ...(setup.full ? BACKENDS.filter((backend) => backend !== 'grammar') : [])];
  for (const corpus of setup.corpora) {
    for (const backend of backends) {
      const index = await (backend === 'default' ? buildIndex(readCorpus(corpus)) : openSaved(setup, corpus, backend));
      for (const scheme of SCHEMES) {
        raceStrategies(index, scheme, rangesOf(index, Math.min(index.length, 512)));
        for (const rangeLength of powersOfTwo(6, 22, backend === 'default' ? 2 : 4, index.length)) {
          const times = raceStrategies(index, scheme, rangesOf(index, rangeLength));
          rows.push({ corpus: corpus.name, backend, scheme, rangeLength, ...times });
        }
      }
      index.dispose();
    }
  }
  return rows;
}

/** LZD on all of the paper's Fibonacci word, where factors are longest. */
export async function longFactorTimes(): Promise<StrategyTimes> {
  const index = await buildIndex(readCorpus(fibonacci(2 ** 27)));
  // The budget keeps the scan in every round, so that the cold first one does not decide.
  const times = raceStrategies(index, 'lzd', [{ start: 0, end: index.length }], 20 * BUDGET);
  return { corpus: 'fib', backend: 'default', scheme: 'lzd', rangeLength: index.length, ...times };
}

export async function mapTimes({ corpora }: Setup): Promise<MapTimes[]> {
  const rows: MapTimes[] = [];
  for (const corpus of corpora) {
    const text = readCorpus(corpus);
    const sample = text.subarray(0, 5000);
    for (const keepText of ['auto', true] as const) {
      const index = await buildIndex(text, { keepText });
      deepStrictEqual(mapTrieLz78(sample).left, [...index.factorize(0, sample.length).left]);
      const contenders = {
        auto: ({ start, end }: Range): unknown => index.factorize(start, end),
        map: ({ start, end }: Range): unknown => mapTrieLz78(text.subarray(start, end)),
      };
      // Just after a build, either of the two can be several times slower than it is later.
      race(contenders, rangesOf(index, Math.min(index.length, 512)), BUDGET);
      for (const rangeLength of powersOfTwo(10, 22, 4, index.length)) {
        const times = race(contenders, rangesOf(index, rangeLength), BUDGET);
        rows.push({ corpus: corpus.name, rangeLength, keepsText: index.byteLength > text.length, ...times });
      }
      index.dispose();
    }
  }
  return rows;
}
