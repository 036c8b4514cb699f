// `npm run bench`. docs/performance.md explains the method.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { fibonacci, findCorpora, MiB, prefixOf } from './corpora.js';
import { plots } from './plots.js';
import { runExperiments } from './run.js';
import { tables } from './tables.js';

const QUICK_LENGTH = 2 * MiB;

const command = new Command('npm run bench --')
  .argument('[paths...]', 'files, or folders of them; the Fibonacci word is always added', [])
  .option('--full', 'take the files whole, not their first 2 MiB, and race the strategies on every backend')
  .option('--reference <binary>', "also run the authors' program")
  .option('--out <folder>', 'where the JSON, the tables and the plots go (default: build/results)')
  .parse();
const options = command.opts<{ full?: boolean; reference?: string; out?: string }>();
const full = options.full === true;

/** npm runs scripts in the package's folder, and keeps the user's in INIT_CWD. */
const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

const files = findCorpora(command.args.length > 0 ? command.args.map(fromUser) : ['package-lock.json']);
const corpora = [...files.filter(({ name }) => name !== 'fib'), fibonacci(32 * MiB)].map((corpus) =>
  full ? corpus : prefixOf(corpus, QUICK_LENGTH),
);
const out = options.out === undefined ? 'build/results' : fromUser(options.out);
mkdirSync(out, { recursive: true });
const scratch = mkdtempSync(join(tmpdir(), 'lzslice-bench-'));
try {
  const results = await runExperiments({ corpora, full, scratch }, options.reference && fromUser(options.reference));
  writeFileSync(join(out, 'results.json'), JSON.stringify(results));
  writeFileSync(join(out, 'results.md'), tables(results));
  for (const [name, svg] of await plots(results)) writeFileSync(join(out, `${name}.svg`), svg);
  console.log(`${tables(results)}The JSON, these tables and the plots are in ${out}.`);
} finally {
  rmSync(scratch, { recursive: true });
}
