// Runs zearch, github.com/pevalme/zearch, which counts matching lines on a Re-Pair grammar.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Setup } from '../setup.js';
import { cached, outputOf } from './programs.js';

/** Gives the words of the command that counts the lines of a text for a pattern. */
export function zearchOn(setup: Setup, folder: string, text: Uint8Array): (pattern: string) => string[] {
  const repair = join(folder, 'repair');
  const grammar = cached(setup, [readFileSync(repair), text], (cwd) => {
    writeFileSync(join(cwd, 'text'), text);
    // It recurses as deeply as its grammar is high.
    outputOf('sh', ['-c', 'ulimit -s unlimited; "$0" text', repair], { cwd });
    return 'text.rp';
  });
  return (pattern) => [join(folder, 'zearch'), '-c', pattern, grammar];
}
