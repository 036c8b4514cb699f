// The package as npm and TypeScript see it.

import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { ROOT } from './support/processes.js';
import { useProject } from './support/project.js';

const project = useProject();

test('publint has nothing to say about the tarball', async () => {
  expect(await project.run('publint', 'run', inject('tarball'), '--strict')).toContain('All good!');
});

test('attw finds the types of every entry under every module resolution', async () => {
  const output = await project.run('attw', inject('tarball'), '--no-definitely-typed', '--format', 'ascii');
  expect(output).toContain('No problems found');
  for (const entry of ['', '/decompress', '/collection', '/grep', '/fasta', '/s3', '/pool'])
    expect(output).toContain(`"lzslice${entry}"`);
});

test.each([
  ['an ES module', 'user.mts', { module: 'nodenext' }],
  ['CommonJS', 'user.cts', { module: 'node16' }],
  ["Node's types and no DOM", 'user.mts', { module: 'nodenext', lib: ['es2022'], types: ['node'] }],
  ['a bundler', 'user.ts', { module: 'preserve' }],
  ['a bundler for workerd', 'user.ts', { module: 'preserve', customConditions: ['workerd'] }],
])('strict TypeScript compiles against the installed types, for %s', async (_, file, options) => {
  await copyFile(project.path('typed.ts'), project.path(file));
  const typeRoots = [join(ROOT, 'node_modules/@types')];
  const strictness = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false };
  const compilerOptions = { target: 'es2022', noEmit: true, types: [], typeRoots, ...strictness, ...options };
  await writeFile(project.path('tsconfig.json'), JSON.stringify({ compilerOptions, files: [file] }));
  expect(await project.run('tsc')).toBe('');
});
