// Our index strategy and builds beside the authors' program, on the same prefixes and by its own protocol.

import { type Backend, buildIndex } from 'lzslice';
import { MiB, prefixOf, readCorpus } from '../corpora.js';
import { AUTHORS_COMMANDS, authorsCdawgBuild, authorsQueries, withTerminator } from '../peers/authors.js';
import type { Setup } from '../setup.js';
import { powersOfTwo, randomRanges } from '../timing.js';
import { timeRanges, warmUp } from './paper.js';

/** Its builds and its own queries take minutes on more. */
export const AUTHORS_PREFIX = 2 * MiB;

export interface Duel {
  corpus: string;
  /** Ours. The grammar meets their CDAWG. */
  backend: Backend;
  ours: { buildSeconds: number; indexBytes: number };
  theirs: { buildSeconds: number; indexBytes: number };
  ranges: { rangeLength: number; factors: number; ours: number; theirs: number }[];
}

async function duel(
  corpus: string,
  backend: Backend,
  text: Uint8Array,
  theirs: Duel['theirs'],
  theirTimes: Map<number, number>,
): Promise<Duel> {
  const options = { backend, keepText: false };
  // A smaller index warms the code without warming the caches for this one.
  warmUp(await buildIndex(text.subarray(0, MiB / 4), options));
  const start = performance.now();
  const index = await buildIndex(text, options);
  const ours = { buildSeconds: (performance.now() - start) / 1000, indexBytes: index.byteLength };
  const ranges = powersOfTwo(3, 20, 1, text.length).map((rangeLength) => {
    const { factors, microseconds } = timeRanges(index, randomRanges(text.length, rangeLength, 10));
    return { rangeLength, factors, ours: microseconds, theirs: theirTimes.get(rangeLength) ?? Number.NaN };
  });
  index.dispose();
  return { corpus, backend, ours, theirs, ranges: ranges.filter(({ rangeLength }) => rangeLength >= 2 ** 10) };
}

export async function duels({ corpora, scratch }: Setup, binary: string): Promise<Duel[]> {
  const rows: Duel[] = [];
  for (const corpus of corpora) {
    const text = withTerminator(readCorpus(prefixOf(corpus, AUTHORS_PREFIX)));
    for (const [backend, command] of Object.entries(AUTHORS_COMMANDS) as [Backend, string][]) {
      const { buildSeconds, indexBytes, microseconds } = await authorsQueries(binary, scratch, command, text, 2 ** 20);
      const theirs =
        indexBytes === undefined ? await authorsCdawgBuild(binary, scratch, text) : { buildSeconds, indexBytes };
      rows.push(await duel(corpus.name, backend, text, theirs, microseconds));
      if (backend === 'cdawg') rows.push(await duel(corpus.name, 'grammar', text, theirs, microseconds));
    }
  }
  return rows;
}
