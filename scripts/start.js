// `npm start [-- FILE [START END]]`: indexes a file and lists the factors of a range, by running the lzslice command.

import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const COMMAND = resolve(ROOT, 'build/cli/cli.js');
/** Few enough that the table fits on a screen. */
const SHORT_RANGE = 32;

/** @param {string} path */
function shortRange(path) {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return `0:${stats?.isFile() ? Math.min(SHORT_RANGE, stats.size) : SHORT_RANGE}`;
}

/**
 * @param {string[]} words
 * @returns {number} The exit status.
 */
function start(words) {
  if (![0, 1, 3].includes(words.length) || /^-./.test(words[0] ?? '')) {
    console.error('usage: npm start [-- FILE [START END]]; for anything else, see npx lzslice --help');
    return 2;
  }
  if (!existsSync(COMMAND)) {
    console.error('lzslice is not built yet: run npm install');
    return 1;
  }
  // npm runs scripts in the package's folder, and keeps the user's in INIT_CWD.
  process.chdir(words.length === 0 ? ROOT : (process.env.INIT_CWD ?? '.'));
  const [file = 'README.md', ...sides] = words;
  const range = sides.length > 0 ? sides.join(':') : shortRange(file);
  const args = ['factorize', file, '--range', range, '--backend', 'auto', '--stats'];
  if (words.length === 0) console.error(`lzslice ${args.join(' ')}\n`);
  return spawnSync(process.execPath, [COMMAND, ...args], { stdio: 'inherit' }).status ?? 1;
}

process.exitCode = start(process.argv.slice(2));
