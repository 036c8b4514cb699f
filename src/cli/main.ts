#!/usr/bin/env node
// The `lzslice` executable. It answers `--version` itself, since loading the parser would take longer than that.

import { writeSync } from 'node:fs';
import { preloadCompiled } from './compiled.js';
import { VERSION_FLAGS, version } from './version.js';

/** Returns whether it arrived. If not, the usual way waits for the output, or names the cause. */
function printVersion(): boolean {
  try {
    return writeSync(1, `${version()}\n`) > 0;
  } catch {
    return false;
  }
}

if (!(VERSION_FLAGS.includes(process.argv[2] ?? '') && printVersion())) {
  preloadCompiled();
  import('./run.js').then(({ run }) => run());
}
