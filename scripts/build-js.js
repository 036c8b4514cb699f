// Compiles src/ with tsc and bundles it with rollup, after build-wasm.js:
//   build/esm, build/cjs   the package, with the Wasm embedded, and its types
//   build/workerd          the same, importing .wasm files, since workerd compiles no bytes
//   build/edge-light       the same again, importing those files as Next.js and Vercel want it done
//   build/cli              the command, as CommonJS in few files, since that starts soonest
//   build/inspect          not shipped: the counters of src/inspect.ts, for the benchmark

import { execFileSync } from 'node:child_process';
import { chmod, cp, readFile, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import { minifySync } from 'vite';
import { saveBytecode } from './bytecode.js';
import { chunkByUse, chunkTogether, importEagerly } from './chunks.js';
import { COMMANDER_NOTICE, isCommander, trimCommander } from './commander.js';
import { MODULES } from './modules.js';

const PORTABLE = {
  index: 'build/lib/index.js',
  decompress: 'build/lib/decompress.js',
  'collection-portable': 'build/lib/collection-portable.js',
  s3: 'build/lib/s3.js',
  grep: 'build/lib/grep.js',
  fasta: 'build/lib/fasta.js',
};
const NODE_ONLY = {
  pool: 'build/lib/pool.js',
  'pool-worker': 'build/lib/pool/worker.js',
  collection: 'build/lib/collection.js',
  'collection-worker': 'build/lib/collection/worker.js',
};
const COMMAND = { cli: 'build/lib/cli/main.js', 'collection-worker': NODE_ONLY['collection-worker'] };

/** What a short read of a collection runs. The command has it in one file. */
const QUICKEST = ['run', 'commands/extract', 'collection/document'].map((name) => `build/lib/cli/${name}.js`);

/** The builds in which `import()` loads code only when it is needed. */
const LAZY = ['esm', 'cli'];

/** Before a module's name: it is read from its .wasm file, which is quicker than decoding it from a string. */
const FROM_FILE = '\0file ';

const LOADER_NOTICE = '/*! Includes @assemblyscript/loader, (c) The AssemblyScript Authors, under Apache-2.0. */';

/** @param {string[]} flags */
function tsc(...flags) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags], { stdio: 'inherit' });
}

/** @param {string} id */
const isLoader = (id) => id.includes('@assemblyscript');

/** @type {[RegExp, string][]} */
const LOADER_PATCHES = [
  // Importing must not write to a global, which may be frozen. Every supported runtime has Object.hasOwn.
  [/^Object\.hasOwn = .*?^};/ms, ''],
  // Nor may it need TextDecoder, which jsdom lacks. The one use is in a `try`, which has a fallback.
  [/^const utf16 = (new TextDecoder.*?);(.*?)\butf16\.decode/ms, '$2$1.decode'],
  // Its wrappers of the exports serve only managed classes, and are a tenth of the smallest bundle.
  [/(function instantiateSync.*?)postInstantiate\(extended, instance\)/s, '$1instance.exports'],
  // It is only ever given a compiled module, but in Next.js's edge runtime that comes from another realm.
  [/isModule\(source\) \? source : new WebAssembly\.Module\(source\)/, 'source'],
];

/** @param {string} source */
function patchLoader(source) {
  return LOADER_PATCHES.reduce((patched, [pattern, replacement]) => {
    if (!pattern.test(patched)) throw new Error(`the loader has changed: found no ${pattern} in it`);
    return patched.replace(pattern, replacement);
  }, source);
}

/** Our own code keeps its lines and the names of its functions, so that a stack trace can be read. */
const LIGHTLY = {
  mangle: { toplevel: false },
  compress: { target: 'es2022', keepNames: { function: true, class: true } },
  codegen: { removeWhitespace: false },
};

/**
 * Without this, the entries would pass their limits of size.
 * @type {import('rollup').Plugin}
 */
const minify = {
  name: 'minify',
  transform(source, id) {
    if (!isLoader(id) && !id.startsWith(resolve('build/lib'))) return null;
    const { code, errors } = isLoader(id)
      ? minifySync(id, patchLoader(source), { module: true, compress: { target: 'es2022' } })
      : minifySync(id, source, { module: true, ...LIGHTLY });
    if (errors.length > 0) this.error(`cannot minify ${id}: ${errors[0]?.message}`);
    return code;
  },
};

/**
 * @param {string} name
 * @param {'es' | 'cjs'} format
 * @param {Record<string, string>} input
 * @param {(name: string) => import('rollup').ResolveIdResult} locateWasm What importing 'wasm:NAME' means.
 */
async function bundle(name, format, input, locateWasm) {
  /** @type {import('rollup').Plugin} */
  const wasm = {
    name: 'wasm',
    resolveId(id) {
      const [kind, stem = ''] = id.split(':');
      if (kind === 'bridge') return resolve(`build/wasm/${stem}-bridge.js`);
      return kind === 'wasm' ? locateWasm(stem) : null;
    },
    load(id) {
      if (!id.startsWith(FROM_FILE)) return null;
      const path = `new URL('../workerd/${id.slice(FROM_FILE.length)}.wasm', import.meta.url)`;
      return `import { readFileSync } from 'node:fs';\nexport default /* @__PURE__ */ readFileSync(${path});`;
    },
  };
  const build = await rollup({
    input,
    external: [/^node:/, '@eslint-community/regexpp', 'aws4fetch', 'piscina'],
    makeAbsoluteExternalsRelative: false,
    plugins: [wasm, nodeResolve(), name === 'cli' && trimCommander, !LAZY.includes(name) && importEagerly, minify],
  });
  await build.write({
    dir: `build/${name}`,
    format,
    chunkFileNames: 'chunk-[name].js',
    manualChunks:
      name === 'cli'
        ? chunkTogether('common', QUICKEST)
        : chunkByUse([...Object.values(PORTABLE), NODE_ONLY.collection]),
    dynamicImportInCjs: false,
    onlyExplicitManualChunks: true,
    // An entry that imported all its chunks itself would keep a bundler from leaving any out.
    hoistTransitiveImports: false,
    banner: (chunk) =>
      [chunk.moduleIds.some(isLoader) && LOADER_NOTICE, chunk.moduleIds.some(isCommander) && COMMANDER_NOTICE]
        .filter(Boolean)
        .join('\n'),
  });
}

/** A copy of `lzslice/collection` in which collection/portable.js takes the place of collection/node.js. */
async function copyPortableCollection() {
  await cp('build/lib/collection', 'build/lib/collection-portable', { recursive: true });
  await writeFile('build/lib/collection-portable/node.js', "export * from './portable.js';\n");
  // A page gets its writer whole. One more `import()` would cut what every reader loads into more, smaller chunks.
  const whole = "import * as code from './packing.js';\nexport const packing = () => code;\n";
  await writeFile('build/lib/collection-portable/write/on-demand.js', whole);
  const entry = await readFile('build/lib/collection.js', 'utf8');
  await writeFile(PORTABLE['collection-portable'], entry.replaceAll('./collection/', './collection-portable/'));
}

/** @param {string} name */
const embedded = (name) => resolve(`build/wasm/${name}.js`);

for (const name of ['lib', 'esm', 'cjs', 'cli', 'workerd', 'edge-light', 'inspect'])
  await rm(`build/${name}`, { recursive: true, force: true });
tsc('--removeComments');
await copyPortableCollection();
tsc('--declaration', '--emitDeclarationOnly', '--outDir', 'build/esm');
await cp('build/esm', 'build/cjs', { recursive: true });
await writeFile('build/cjs/package.json', '{ "type": "commonjs" }\n');
// Without this, npm would obey build/.gitignore and pack nothing.
await writeFile('build/.npmignore', '');

await bundle('esm', 'es', { ...PORTABLE, ...NODE_ONLY }, embedded);
await bundle('cli', 'cjs', COMMAND, (name) => `${FROM_FILE}${name}`);
await cp('build/cjs/package.json', 'build/cli/package.json');
// Earlier releases have the executable here, and scripts may name it.
await writeFile('build/esm/cli.js', "#!/usr/bin/env node\nimport '../cli/cli.js';\n");
for (const name of ['cli', 'esm']) await chmod(`build/${name}/cli.js`, 0o755);
await bundle('cjs', 'cjs', { ...PORTABLE, ...NODE_ONLY }, embedded);
await bundle('workerd', 'es', PORTABLE, (name) => ({ id: `./${name}.wasm`, external: true }));
for (const name of MODULES) await cp(`build/wasm/${name}.wasm`, `build/workerd/${name}.wasm`);
await bundle('edge-light', 'es', PORTABLE, (name) => ({ id: `../workerd/${name}.wasm?module`, external: true }));
await bundle('inspect', 'es', { ...PORTABLE, inspect: 'build/lib/inspect.js' }, embedded);
saveBytecode();
