// Saves the bytecode that src/cli/compiled.ts loads. V8 compiles a function when it is first called, so the bytecode is
// taken at the end of a real short read.

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const EXECUTABLE = resolve('build/cli/cli.js');
const PATH = resolve(`build/cli/chunk-common.js.${process.version}-${process.versions.v8}-${process.arch}.bytecode`);

/** Preloaded into the command. */
const WATCHER = `const vm = require('node:vm');
vm.Script = class extends vm.Script {
  constructor(source, { filename }) {
    super(source, { filename });
    process.on('exit', () => require('node:fs').writeFileSync(${JSON.stringify(PATH)}, this.createCachedData()));
  }
};`;

export function saveBytecode() {
  const cwd = mkdtempSync(join(tmpdir(), 'lzslice-'));
  // V8 refuses bytecode that was made under other flags, and most runs have none.
  const env = { ...process.env, NODE_OPTIONS: '' };
  /** @param {string[]} words */
  const node = (...words) => execFileSync(process.execPath, words, { cwd, env });
  try {
    // So many random bytes make a paged segment.
    writeFileSync(join(cwd, 'text'), randomBytes(400_000));
    writeFileSync(join(cwd, 'watcher.cjs'), WATCHER);
    node(EXECUTABLE, 'add', 'sample', 'text');
    writeFileSync(PATH, '');
    node('--require', './watcher.cjs', EXECUTABLE, 'extract', 'sample', '--document', 'text', '--range', '1KiB:2KiB');
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
