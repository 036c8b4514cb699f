// Factorizing on the default index, beside the release and beside a trie in plain JavaScript.

import { deepStrictEqual } from 'node:assert';
import type { Range, Scheme, TextIndex } from 'lzslice';
import { type Corpus, KiB, MiB, readCorpus, SEVEN } from '../corpora.js';
import { mapTrieLz78 } from '../peers/map-trie.js';
import { type Figure, inUnits, over } from '../report/figures.js';
import { atLeast, atMost, type Cell, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, openDefault, openReleased, SCHEMES, type Setup } from '../setup.js';
import { race, rangesToRace } from '../timing.js';

/** Microseconds a range, with default options. */
interface Race {
  corpus: string;
  scheme: Scheme;
  rangeLength: number;
  ours: number;
  release: number | undefined;
  /** For LZ78 only. */
  mapTrie: number | undefined;
}

interface Result {
  races: Race[];
}

const BUDGET = 100_000;

function raceSchemes(corpus: Corpus, index: TextIndex, released: TextIndex | undefined): Race[] {
  const text = readCorpus(corpus);
  deepStrictEqual(mapTrieLz78(text.subarray(0, 5000)).left, [...index.factorize(0, 5000).left]);
  return SCHEMES.flatMap((scheme) => {
    const on = (subject: TextIndex) => (range: Range) => subject.factorize(range.start, range.end, { scheme });
    const contenders = {
      ours: on(index),
      // The release has no LZW.
      release: released && scheme !== 'lzw' ? on(released) : undefined,
      mapTrie: scheme === 'lz78' ? ({ start, end }: Range) => mapTrieLz78(text.subarray(start, end)) : undefined,
    };
    // Code that has just been compiled can be several times slower than it is later.
    race(rangesToRace(corpus.length, 512), contenders, BUDGET / 4);
    return [KiB, 64 * KiB, MiB].map((rangeLength) => ({
      corpus: corpus.name,
      scheme,
      rangeLength,
      ...race(rangesToRace(corpus.length, rangeLength), contenders, BUDGET),
    }));
  });
}

export async function run(setup: Setup): Promise<Result> {
  const races = await inTurn(setup.corpora, async (corpus) => {
    const [index, released] = [await openDefault(setup, corpus), await openReleased(setup, corpus)];
    const rows = raceSchemes(corpus, index, released);
    index.dispose();
    released?.dispose();
    return rows;
  });
  return { races };
}

export function targets({ races }: Result): Target[] {
  const cells = (rows: Race[], value: (row: Race) => number | undefined): Cell[] =>
    cellsOf(rows, value, (row) => `${row.scheme}, ${inUnits(row.rangeLength)}`);
  const tuned = races.filter(({ scheme, rangeLength }) => ['lzd', 'lzmw'].includes(scheme) && rangeLength > KiB);
  const older = races.filter(({ scheme }) => scheme !== 'lzw');
  const lz78 = races.filter(({ scheme }) => scheme === 'lz78');
  const released = { on: SEVEN, mean: true, needs: '--release' };
  return [
    atMost(
      1.2,
      'factorizing, time over the release',
      cells(older, (row) => over(row.ours, row.release)),
      released,
    ),
    atLeast(
      2,
      'LZD and LZMW on 64 KiB and 1 MiB, speed over the release',
      cells(tuned, (row) => over(row.release, row.ours)),
      released,
    ),
    atLeast(
      2,
      'LZ78, speed over a Map trie',
      cells(lz78, (row) => over(row.mapTrie, row.ours)),
      { on: SEVEN },
    ),
  ];
}

export function figures({ races }: Result): Record<string, Figure> {
  return {
    factorizing: races
      .filter(({ scheme }) => scheme === 'lz78')
      .map(({ corpus, rangeLength, mapTrie }) => ({
        corpus,
        range: inUnits(rangeLength),
        ...Object.fromEntries(
          races
            .filter((row) => row.corpus === corpus && row.rangeLength === rangeLength)
            .map(({ scheme, ours }) => [scheme, rangeLength / ours]),
        ),
        'lz78 by a Map trie': over(rangeLength, mapTrie),
      })),
  };
}
