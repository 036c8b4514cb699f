// The experiments, and the file that holds their results.

import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { GiB } from './corpora.js';
import type { Experiment } from './experiment.js';
import { inNewProcess } from './processes.js';
import type { Setup } from './setup.js';

/** In the order of a run. Each is the module of that name in experiments/. */
export const USUAL_EXPERIMENTS = [
  'jobs',
  'builds',
  'tools',
  'reading',
  'factorizing',
  'many-factors',
  'strategies',
  'phrases',
  'diff',
  'search',
  'grep',
  'fasta',
  'zstd',
  'zstd-streams',
  'edits',
  'collections',
  'cold-reads',
  'appends',
  'streaming',
  'compression',
  'pool',
  'stalls',
  'bundles',
  'start',
  'previous',
  'previous-collections',
  'paper',
  'authors',
];

/** The last takes minutes, so it runs only when it is named. Its figures are in docs/internals/measurements.md. */
export const EXPERIMENTS = [...USUAL_EXPERIMENTS, 'large-collection'];

/** One run of one experiment. It has a result or an error. */
export interface Outcome {
  machine: string;
  commit: string;
  full: boolean;
  seconds: number;
  result?: unknown;
  error?: string;
}

export type Results = Record<string, Outcome>;

const moduleOf = (name: string): string => new URL(`experiments/${name}.js`, import.meta.url).href;

export const loadExperiment = (name: string): Promise<Experiment> => import(moduleOf(name));

function commit(): string {
  try {
    return `${execFileSync('git', ['describe', '--always', '--dirty'], { stdio: 'pipe' })}`.trim();
  } catch {
    return 'unknown';
  }
}

/** A failure is recorded, so that the other experiments still run. */
export async function runExperiment(name: string, setup: Setup): Promise<Outcome> {
  const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / GiB)} GiB, Node ${process.version}`;
  const { run } = await loadExperiment(name);
  const start = performance.now();
  let ending: Pick<Outcome, 'result' | 'error'>;
  try {
    ending = { result: inNewProcess(moduleOf(name), run, setup) };
  } catch (error) {
    ending = { error: (error as Error).message };
  }
  return { machine, commit: commit(), full: setup.full, seconds: (performance.now() - start) / 1000, ...ending };
}

export function readResults(path: string): Results {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}

export function writeResults(path: string, results: Results): void {
  writeFileSync(`${path}.new`, JSON.stringify(results));
  renameSync(`${path}.new`, path);
}
