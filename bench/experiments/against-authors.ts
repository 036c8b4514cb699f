// Our index strategy and builds beside the authors' program, on the same prefixes and by its own protocol.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Backend, buildIndex } from 'lzslice';
import { MiB, prefixOf, readCorpus } from '../corpora.js';
import { AUTHORS_COMMANDS, authorsCdawgBuild, authorsQueries, withTerminator } from '../peers/authors.js';
import type { Setup } from '../setup.js';
import { median, powersOfTwo, randomRanges } from '../timing.js';
import { BUILD_ROUNDS, type Build, type BuildJob, buildOnce, medianBuild } from './builds.js';
import { timeRanges, warmUp } from './paper.js';

/** Its builds and its own queries take minutes on more. */
export const AUTHORS_PREFIX = 2 * MiB;

export interface Duel {
  corpus: string;
  /** Ours. The grammar meets their CDAWG. */
  backend: Backend;
  /** The first build of a process also compiles the kernels. */
  ours: { buildSeconds: number; firstBuildSeconds: number; indexBytes: number };
  theirs: { buildSeconds: number; indexBytes: number };
  ranges: { rangeLength: number; factors: number; ours: number; theirs: number }[];
}

async function duelRanges(text: Uint8Array, backend: Backend, theirs: Map<number, number>): Promise<Duel['ranges']> {
  const options = { backend, keepText: false };
  // A smaller index warms the code without warming the caches for this one.
  warmUp(await buildIndex(text.subarray(0, MiB / 4), options));
  const index = await buildIndex(text, options);
  const ranges = powersOfTwo(3, 20, 1, text.length).map((rangeLength) => {
    const { factors, microseconds } = timeRanges(index, randomRanges(text.length, rangeLength, 10));
    return { rangeLength, factors, ours: microseconds, theirs: theirs.get(rangeLength) ?? Number.NaN };
  });
  index.dispose();
  return ranges.filter(({ rangeLength }) => rangeLength >= 2 ** 10);
}

type BuildTheirs = () => Duel['theirs'] | Promise<Duel['theirs']>;

/** The two programs build in turn, each in a process of its own. */
async function duelBuilds(job: BuildJob, buildTheirs: BuildTheirs): Promise<Pick<Duel, 'ours' | 'theirs'>> {
  const ours: Build[] = [];
  const theirs: Duel['theirs'][] = [];
  for (let round = 0; round < BUILD_ROUNDS; round++) {
    theirs.push(await buildTheirs());
    ours.push(buildOnce({ ...job, warm: true }));
  }
  const { seconds, indexBytes } = medianBuild(ours);
  return {
    ours: { buildSeconds: seconds, firstBuildSeconds: buildOnce(job).seconds, indexBytes },
    theirs: { ...(theirs[0] as Duel['theirs']), buildSeconds: median(theirs.map((build) => build.buildSeconds)) },
  };
}

/** Against one index of theirs. The grammar is set against their CDAWG's figures. */
async function duel(job: BuildJob, text: Uint8Array, binary: string, scratch: string): Promise<Duel[]> {
  const command = AUTHORS_COMMANDS[job.backend as keyof typeof AUTHORS_COMMANDS];
  const { buildSeconds, indexBytes, microseconds } = await authorsQueries(binary, scratch, command, text, 2 ** 20);
  const row = async (backend: Backend, buildTheirs: BuildTheirs): Promise<Duel> => ({
    corpus: job.corpus.name,
    backend,
    ranges: await duelRanges(text, backend, microseconds),
    ...(await duelBuilds({ ...job, backend }, buildTheirs)),
  });
  if (indexBytes !== undefined) return [await row(job.backend, () => ({ buildSeconds, indexBytes }))];
  // Only their CDAWG can be built without its queries, and so more than once.
  const cdawg = await row('cdawg', () => authorsCdawgBuild(binary, scratch, text));
  return [cdawg, await row('grammar', () => cdawg.theirs)];
}

export async function duels({ corpora, scratch }: Setup, binary: string): Promise<Duel[]> {
  const rows: Duel[] = [];
  for (const whole of corpora) {
    const text = withTerminator(readCorpus(prefixOf(whole, AUTHORS_PREFIX)));
    const corpus = { name: whole.name, length: text.length, path: join(scratch, 'prefix') };
    writeFileSync(corpus.path, text);
    for (const backend of Object.keys(AUTHORS_COMMANDS) as Backend[]) {
      rows.push(...(await duel({ corpus, backend }, text, binary, scratch)));
    }
  }
  return rows;
}
