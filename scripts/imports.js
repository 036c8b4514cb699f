// Reads the imports of a source file, for the build and for the test of the layers.

import { posix } from 'node:path';

/**
 * The TypeScript files that a file imports by relative paths. Types, re-exports and dynamic imports count too.
 * @param {string} path
 * @param {string} source
 */
export function importsOf(path, source) {
  const specifiers = source.matchAll(/\b(?:from|import)\s*\(?\s*['"](\.[^'"]*?)(?:\.js)?['"]/g);
  return [...specifiers].map(([, specifier]) => posix.join(posix.dirname(path), `${specifier}.ts`));
}
