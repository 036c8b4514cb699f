// Imports point one way, and form no cycle. CONTRIBUTING.md says what each layer is for.

import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, test } from 'vitest';
import { importsOf } from '../scripts/imports.js';

/** From the bottom up. A layer is a folder, a file, or both under one name. It may import the layers before it. */
const LAYERS = {
  assembly: ['base', 'coding', 'structures', 'backends', 'reading', 'factorization', 'queries', 'modules'],
  src: [
    ...['base', 'node', 'input', 'wasm', 'format', 'task', 'zstd', 'grammar', 'search', 'backends', 'api'],
    ...['diff', 'unpack'],
    // The package's entries.
    ...['decompress', 'inspect', 'index', 'pool', 'collection', 's3', 'grep', 'fasta', 'cli'],
  ],
};

/** Each file at the top of assembly/ is a Wasm module. */
const layerOf = (path) => (/^assembly\/[^/]+$/.test(path) ? 'modules' : path.split('/')[1].replace(/\..*/, ''));
const backendOf = (path) => /^assembly\/backends\/([^/]+)\//.exec(path)?.[1];

function faultsOf(path, source) {
  const [root] = path.split('/');
  const heightOf = (file) => (file.startsWith(`${root}/`) ? LAYERS[root].indexOf(layerOf(file)) : -1);
  if (heightOf(path) < 0) return [`${path} is in no layer`];
  return importsOf(path, source).flatMap((target) => {
    if (heightOf(target) < 0) return `${path} imports ${target}, which is in no layer`;
    if (heightOf(target) > heightOf(path)) return `${path} imports ${target}, which is above it`;
    const [own, other] = [path, target].map(backendOf);
    return own && other && own !== other ? `${path} imports ${target}, which is another backend` : [];
  });
}

/** One cycle for each import that leads back to a file on the way to it. `sources` maps paths to their text. */
function cyclesOf(sources) {
  const cycles = [];
  const seen = new Set();
  function visit(path, trail) {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(' -> '));
    if (seen.has(path)) return;
    seen.add(path);
    for (const target of new Set(importsOf(path, sources[path] ?? ''))) visit(target, [...trail, path]);
  }
  for (const path of Object.keys(sources)) visit(path, []);
  return cycles;
}

const pathsIn = (root) =>
  readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => posix.join(root, ...name.split(sep)));

test.each(Object.keys(LAYERS))('no file of %s imports upwards', (root) => {
  const paths = pathsIn(root);
  expect(paths.flatMap((path) => faultsOf(path, readFileSync(path, 'utf8')))).toEqual([]);
  expect(new Set(paths.map(layerOf))).toEqual(new Set(LAYERS[root]));
});

test.each([
  ['assembly/backends/grammar/a.ts', "import {\n  b,\n} from '../../factorization/b';", 'above it'],
  ['assembly/base/a.ts', "export * from '../kernels';", 'above it'],
  ['assembly/backends/cdawg/a.ts', "import { b } from '../rlbwt/b';", 'another backend'],
  ['assembly/base/a.ts', "import { b } from '../../src/base/b';", 'in no layer'],
  ['src/wasm/a.ts', "import type { B } from '../api/b.js';", 'above it'],
  ['src/index.ts', "const b = await import('./pool.js');", 'above it'],
  ['src/api/a.ts', "import '../cli/b.js';", 'above it'],
  ['src/helpers/a.ts', '', 'in no layer'],
])('the check refuses %s with %j', (path, source, fault) => {
  expect(faultsOf(path, source)).toEqual([expect.stringContaining(fault)]);
});

test.each(Object.keys(LAYERS))('the imports of %s form no cycle', (root) => {
  expect(cyclesOf(Object.fromEntries(pathsIn(root).map((path) => [path, readFileSync(path, 'utf8')])))).toEqual([]);
});

test('the check finds a cycle through a type, a re-export and an import(), and takes no diamond for one', () => {
  const diamond = {
    'a.ts': "import type { B } from './b.js';\nimport { c } from './c.js';",
    'b.ts': "export * from './d.js';",
    'c.ts': "import { d } from './d.js';",
  };
  expect(cyclesOf(diamond)).toEqual([]);
  expect(cyclesOf({ ...diamond, 'd.ts': "await import('./a.js');" })).toEqual(['a.ts -> b.ts -> d.ts -> a.ts']);
});
