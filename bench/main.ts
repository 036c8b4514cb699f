// `npm run bench`. docs/internals/measurements.md explains the method.

import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { findCorpora, MiB, prefixOf } from './corpora.js';
import { writeDocs, writeFigures, writeScorecard } from './report/report.js';
import { EXPERIMENTS, readResults, runExperiment, USUAL_EXPERIMENTS, writeResults } from './results.js';
import type { Peers } from './setup.js';

const QUICK_LENGTH = 2 * MiB;

/** npm runs scripts in the package's folder, and keeps the user's in INIT_CWD. */
const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

/** Parses a path at which the file `inside` must exist, so that a slip shows before the run and not during it. */
const pathWith =
  (inside: string) =>
  (path: string): string => {
    if (existsSync(join(fromUser(path), inside))) return fromUser(path);
    throw new InvalidArgumentError(`There is no ${join(path, inside)}.`);
  };

function experimentNames(list: string): string[] {
  const names = list.split(',');
  if (names.every((name) => EXPERIMENTS.includes(name))) return names;
  throw new InvalidArgumentError(`The experiments are ${EXPERIMENTS.join(', ')}.`);
}

const command = new Command('npm run bench --')
  .argument(
    '[paths...]',
    'the corpora: files, or folders of them',
    (path, paths: string[]) => [...paths, pathWith('')(path)],
    [],
  )
  .option('--full', 'take the files whole, not their first 2 MiB, and run everything at its real size')
  .option('--only <names>', `run these and keep the others' results: ${EXPERIMENTS.join(', ')}`, experimentNames)
  .option('--release <folder>', 'a built checkout of lzslice 0.1.0', pathWith('build/esm/index.js'))
  .option('--previous <folder>', 'a built checkout of lzslice 0.2.0', pathWith('build/esm/collection.js'))
  .option('--reference <binary>', "the authors' program", pathWith(''))
  .option('--dynamic-rlslp <folder>', "the folder with dynamic_rlslp's build and query", pathWith('query'))
  .option('--r-index <folder>', "the folder with the r-index's ri-build and ri-count", pathWith('ri-count'))
  .option('--zearch <folder>', 'the folder with zearch and the repair that makes its input', pathWith('zearch'))
  .option('--out <folder>', 'where the results, the tables and the plots go', fromUser, 'build/results')
  .option('--cache <folder>', "where the peers' compressed files and indexes are kept", fromUser, 'build/bench-cache')
  .option('--write-docs', 'measure nothing, and put the results in --out into the docs')
  .parse();

interface Options extends Omit<Peers, 'authors'> {
  full?: boolean;
  only?: string[];
  reference?: string;
  out: string;
  cache: string;
  writeDocs?: boolean;
}

const options = command.opts<Options>();
const { full = false, only, release, previous, reference, dynamicRlslp, rIndex, zearch, out, cache } = options;
const resultsPath = join(out, 'results.json');

async function measure(paths: string[]): Promise<void> {
  const files = findCorpora(paths);
  const corpora = files
    .filter(({ length }) => length >= MiB)
    .map((file) => (full ? file : prefixOf(file, QUICK_LENGTH)));
  const shortFiles = files.filter(({ length }) => length < MiB);
  const peers = { release, previous, authors: reference, dynamicRlslp, rIndex, zearch };
  const results = only ? readResults(resultsPath) : {};
  for (const folder of [out, cache]) mkdirSync(folder, { recursive: true });
  const scratch = mkdtempSync(join(tmpdir(), 'lzslice-bench-'));
  try {
    for (const name of only ?? USUAL_EXPERIMENTS) {
      const outcome = await runExperiment(name, { corpora, shortFiles, full, peers, scratch, cache: resolve(cache) });
      results[name] = outcome;
      writeResults(resultsPath, results);
      await writeScorecard(results, out);
      console.error(`${name}: ${Math.round(outcome.seconds)} s${outcome.error ? `, failed: ${outcome.error}` : ''}`);
      if (outcome.error) process.exitCode = 1;
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
  console.log(await writeScorecard(results, out));
  await writeFigures(results, out);
  console.log(`The results, this scorecard, the tables and the plots are in ${out}.`);
}

if (options.writeDocs) await writeDocs(readResults(resultsPath), only).catch((error) => command.error(error.message));
else await measure(command.processedArgs[0]);
