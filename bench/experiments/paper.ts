// The paper's experiments on queries: LZ78 by the index alone, its working space, and the CDAWG's path lengths.

import { createReadStream } from 'node:fs';
import type { Backend, Range, TextIndex } from 'lzslice';
import type * as Inspect from '../../build/esm/inspect.js';
import { BACKENDS, type Setup, savedPath } from '../setup.js';
import { mean, microseconds, powersOfTwo, randomBelow, randomRanges, trimmedMean } from '../timing.js';

/** A copy of the library that lets its counters be read. */
const inspect: typeof Inspect = await import(new URL('../../inspect/inspect.js', import.meta.url).href);

export interface RangeTime {
  corpus: string;
  backend: Backend;
  rangeLength: number;
  factors: number;
  microseconds: number;
  /** The stabbing-max together with the factors. */
  scratchBytes: number;
}

export interface PathShare {
  corpus: string;
  edges: number;
  share: number;
}

const PATH_SAMPLES = 100_000;

/** Each range is asked once, so that no cache holds its answer. */
export function timeRanges(index: TextIndex, ranges: Range[]): { factors: number; microseconds: number } {
  const counts: number[] = [];
  const times = ranges.map(({ start, end }) =>
    microseconds(() => counts.push(index.factorize(start, end, { strategy: 'index' }).count)),
  );
  return { factors: mean(counts), microseconds: trimmedMean(times) };
}

/** Lets V8 optimize the kernels and the calls into them. */
export function warmUp(index: TextIndex): void {
  timeRanges(index, randomRanges(index.length, Math.min(index.length, 256), 3000));
}

export async function rangeTimes(setup: Setup): Promise<RangeTime[]> {
  const rows: RangeTime[] = [];
  for (const corpus of setup.corpora) {
    for (const backend of BACKENDS) {
      const index = await inspect.loadIndex(createReadStream(savedPath(setup, corpus, backend)));
      warmUp(index);
      for (const rangeLength of powersOfTwo(3, 32, 2, corpus.length)) {
        const ranges = randomRanges(corpus.length, rangeLength, rangeLength > 2 ** 17 ? 1 : 10);
        let time = { factors: 0, microseconds: 0 };
        const { scratchBytes } = inspect.costOf(index, () => {
          time = timeRanges(index, ranges);
        });
        rows.push({ corpus: corpus.name, backend, rangeLength, ...time, scratchBytes });
      }
      index.dispose();
    }
  }
  return rows;
}

export async function pathShares(setup: Setup): Promise<PathShare[]> {
  const rows: PathShare[] = [];
  for (const corpus of setup.corpora) {
    const index = await inspect.loadIndex(createReadStream(savedPath(setup, corpus, 'cdawg')));
    const counts = new Map<number, number>();
    for (let sample = 0; sample < PATH_SAMPLES; sample++) {
      const edges = inspect.pathLength(index, randomBelow(index.length));
      counts.set(edges, (counts.get(edges) ?? 0) + 1);
    }
    for (const [edges, count] of counts) rows.push({ corpus: corpus.name, edges, share: count / PATH_SAMPLES });
    index.dispose();
  }
  return rows;
}
