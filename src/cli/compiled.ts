// Loads the command's main file with the bytecode that the build has saved for it, which spares a fifth of a short run.
// That is of use only to the very Node that made it, so any other finds no such file, and compiles the source as usual.

import { existsSync, readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/** Beside this code, in the bundle. scripts/build-js.js gives it that name. */
const MAIN_FILE = './chunk-common.js';

export function preloadCompiled(): void {
  const require = createRequire(import.meta.url);
  const filename = require.resolve(MAIN_FILE);
  const path = `${filename}.${process.version}-${process.versions.v8}-${process.arch}.bytecode`;
  if (!existsSync(path)) return;
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  const module = Object.assign(new Module(filename), { loaded: true });
  require.cache[filename] = module;
  const run = new Script(source, { filename, cachedData: readFileSync(path) }).runInThisContext();
  run(module.exports, require, module, filename, dirname(filename));
}
