// What a page loads for each use of the library, bundled by esbuild for the browser, with splitting. The benchmark
// reports these sizes too.

import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** By the name that is imported: the most gzipped bytes that its use may load. */
export const BUNDLE_LIMITS = {
  decompress: 14_000,
  factorize: 16_000,
  compress: 28_000,
  buildIndex: 72_000,
  openCollection: 36_000,
};

const entryOf = (name) => (name === 'openCollection' ? 'lzslice/collection' : 'lzslice');

/** All chunks of a page's source, as `{ name, contents, imports }`. Its packages are resolved from `folder`. */
export async function bundle(source, folder) {
  const { metafile, outputFiles } = await build({
    stdin: { contents: source, resolveDir: folder },
    absWorkingDir: folder,
    entryNames: 'page',
    outdir: '.',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  return Object.entries(metafile.outputs).map(([name, { imports }]) => ({
    name,
    contents: outputFiles.find(({ path }) => path.endsWith(name)).contents,
    imports: imports.filter(({ kind }) => kind === 'import-statement').map(({ path }) => path),
  }));
}

/** The chunks that a page loads to import one name, without those that only `import()` reaches. `page.js` exports it. */
export async function chunksFor(name, folder) {
  const chunks = await bundle(`export { ${name} } from '${entryOf(name)}';`, folder);
  const named = (wanted) => chunks.find((chunk) => chunk.name === wanted);
  const loaded = new Set([named('page.js')]);
  for (const { imports } of loaded) for (const path of imports) loaded.add(named(path));
  return [...loaded];
}

/** Each chunk is a response of its own. */
export const gzippedBytes = (chunks) => chunks.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
