#!/usr/bin/env node
// The `lzslice` executable. It answers `--version` itself, since loading the parser would take longer than that.

import { createRequire } from 'node:module';
import { VERSION_FLAGS, version } from './version.js';

/** Returns whether it arrived. If not, the usual way waits for the output, or names the cause. */
function printVersion(): boolean {
  // An import of node:fs would load all of its lazy parts.
  const fs: typeof import('node:fs') = createRequire(import.meta.url)('node:fs');
  try {
    return fs.writeSync(1, `${version()}\n`) > 0;
  } catch {
    return false;
  }
}

// Not awaited at the top level: the parts that are loaded later may import this module, and would wait for it for ever.
if (!(VERSION_FLAGS.includes(process.argv[2] ?? '') && printVersion())) import('./run.js').then(({ run }) => run());
