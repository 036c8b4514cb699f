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

/**
 * The chunks that a page loads to import one name, as `{ name, contents }`. The first is `page.js`, which exports that
 * name. Chunks that only `import()` reaches are left out. 'lzslice' is resolved from `folder`.
 */
export async function chunksFor(name, folder) {
  const { metafile, outputFiles } = await build({
    stdin: { contents: `export { ${name} } from '${entryOf(name)}';`, resolveDir: folder },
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
  const loaded = new Set(['page.js']);
  for (const chunk of loaded) {
    for (const { kind, path } of metafile.outputs[chunk].imports) if (kind === 'import-statement') loaded.add(path);
  }
  return [...loaded].map((chunk) => ({
    name: chunk,
    contents: outputFiles.find(({ path }) => path.endsWith(chunk)).contents,
  }));
}

/** Each chunk is a response of its own. */
export const gzippedBytes = (chunks) => chunks.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
