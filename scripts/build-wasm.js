// Compiles assembly/ into build/wasm/. Each module is written as a .wasm file and as JavaScript that embeds it, with
// its bridge (bridge.js) beside it.
//
// Arguments narrow the work: `node scripts/build-wasm.js kernels debug` builds one module for one target.
// Results are cached under a hash of their sources, so a module is compiled only if one of those has changed.

import { fork } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { embed } from './embed.js';
import { importsOf } from './imports.js';
import { MODULES } from './modules.js';

/** @typedef {import('./bridge.js').Bridge} Bridge */

const TARGETS = ['release', 'debug'];
const CACHE = process.env.LZSLICE_WASM_CACHE ?? 'node_modules/.cache/lzslice';

/** What decides a module's bytes, apart from its sources. */
const TOOLS = [
  'asconfig.json',
  'node_modules/assemblyscript/package.json',
  'scripts/bridge.js',
  'scripts/build-wasm.js',
  'scripts/embed.js',
];

const words = process.argv.slice(2);
const unknown = words.find((word) => ![...MODULES, ...TARGETS].includes(word));
if (unknown) throw new Error(`expected any of ${[...MODULES, ...TARGETS].join(', ')}, found ${unknown}`);

/**
 * The names that the arguments pick, or all if they pick none.
 * @param {string[]} names
 */
function chosen(names) {
  const picked = names.filter((name) => words.includes(name));
  return picked.length > 0 ? picked : names;
}

/**
 * A transform, as a class, since asc gives only a class its `program`.
 * @param {Bridge} bridge
 */
function reading(bridge) {
  return class {
    /**
     * @this {{ program: Parameters<Bridge['read']>[0] }}
     * @param {Parameters<Bridge['read']>[1]} module
     */
    afterCompile(module) {
      bridge.read(this.program, module);
    }
  };
}

/** @param {string} entry */
async function hashOfSources(entry) {
  const hash = createHash('sha256');
  const paths = new Set([...TOOLS, `assembly/${entry}.ts`]);
  for (const path of paths) {
    const source = await readFile(path, 'utf8');
    hash.update(`${path}\0${source}\0`);
    if (path.startsWith('assembly/')) for (const imported of importsOf(path, source)) paths.add(imported);
  }
  return hash.digest('hex').slice(0, 16);
}

/**
 * @param {string} entry
 * @param {string} target
 * @param {string} folder
 */
async function compile(entry, target, folder) {
  // Loading the compiler takes longer than a build from the cache.
  const [{ default: asc }, { Bridge }] = await Promise.all([import('assemblyscript/asc'), import('./bridge.js')]);
  const stem = `${folder}/${entry}${target === 'debug' ? '-debug' : ''}`;
  const bridge = new Bridge();
  // assembly/base/text/served.ts asks for the module's name.
  const name = `MODULE_${entry.toUpperCase().replaceAll('-', '_')}=1`;
  const { error } = await asc.main(
    [`assembly/${entry}.ts`, '--target', target, '--use', name, '--outFile', `${stem}.wasm`],
    {
      stdout: process.stdout,
      stderr: process.stderr,
      transforms: [/** @type {never} */ (reading(bridge))],
    },
  );
  if (error) throw error;
  await writeFile(`${stem}.js`, embed(await readFile(`${stem}.wasm`)));
  // Both targets have the same bridge.
  await writeFile(`${folder}/${entry}-bridge.js`, bridge.javascript);
  await writeFile(`${folder}/${entry}-bridge.d.ts`, bridge.declarations);
}

/**
 * @param {string} entry
 * @param {string} target
 */
async function build(entry, target) {
  const hash = await hashOfSources(entry);
  const cached = `${CACHE}/${entry}-${target}-${hash}`;
  if (existsSync(cached)) return cp(cached, 'build/wasm', { recursive: true });
  const draft = await mkdtemp(`${cached}.`);
  try {
    await compile(entry, target, draft);
    await cp(draft, 'build/wasm', { recursive: true });
    // A source may have been saved meanwhile, or another build may have been quicker.
    if (hash === (await hashOfSources(entry)) && !existsSync(cached)) await rename(draft, cached);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

await mkdir(CACHE, { recursive: true });
await mkdir('build/wasm', { recursive: true });
// The compiler uses one core, so each further target gets a process of its own.
const [target = 'release', ...others] = chosen(TARGETS);
for (const other of others) {
  fork(import.meta.filename, [other, ...chosen(MODULES)]).on('exit', (status) => {
    if (status !== 0) process.exitCode = 1;
  });
}
for (const entry of chosen(MODULES)) await build(entry, target);
