// Runs every experiment, one after the other.

import { cpus, totalmem } from 'node:os';
import { type Duel, duels } from './experiments/against-authors.js';
import { builds, measures, streamedBuilds } from './experiments/builds.js';
import { compressions, decompressions, extractions } from './experiments/compression.js';
import { pathShares, rangeTimes } from './experiments/paper.js';
import { longFactorTimes, mapTimes, strategyTimes } from './experiments/strategies.js';
import { threadTimes } from './experiments/threads.js';
import type { Setup } from './setup.js';

/** The first saves the indexes that the others open. */
const EXPERIMENTS = {
  builds,
  streamedBuilds,
  measures,
  rangeTimes,
  pathShares,
  strategyTimes,
  longFactorTimes,
  mapTimes,
  compressions,
  decompressions,
  extractions,
  threadTimes,
};

export type Results = { [Name in keyof typeof EXPERIMENTS]: Awaited<ReturnType<(typeof EXPERIMENTS)[Name]>> } & {
  machine: string;
  duels: Duel[];
};

export async function runExperiments(setup: Setup, reference: string | undefined): Promise<Results> {
  const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
  const results: Record<string, unknown> = { machine };
  const againstAuthors = (): Duel[] | Promise<Duel[]> => (reference ? duels(setup, reference) : []);
  for (const [name, experiment] of Object.entries({ ...EXPERIMENTS, duels: againstAuthors })) {
    const start = performance.now();
    globalThis.gc?.();
    results[name] = await experiment(setup);
    console.error(`${name}: ${Math.round((performance.now() - start) / 1000)} s`);
  }
  return results as Results;
}
