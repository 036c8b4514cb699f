// The package as npm and TypeScript see it.

import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, run } from './support/processes.js';
import { install, packOnce, removeFolder, temporaryFolder, useProject } from './support/project.js';
import { prepareScenario } from './support/scenario.js';

const project = useProject();

test('publint has nothing to say about the tarball', async () => {
  expect(await project.run('publint', 'run', await packOnce(), '--strict')).toContain('All good!');
});

test('attw finds the types of every entry under every module resolution', async () => {
  const output = await project.run('attw', await packOnce(), '--no-definitely-typed', '--format', 'ascii');
  expect(output).toContain('No problems found');
  for (const entry of ['"lzslice"', '"lzslice/decompress"', '"lzslice/pool"']) expect(output).toContain(entry);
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

test('installing from a git URL builds a package that runs the scenario', { timeout: 300_000 }, async () => {
  const folder = await temporaryFolder();
  onTestFinished(() => removeFolder(folder));
  // A repository of the files as they are now, committed or not.
  const repository = join(folder, 'lzslice.git');
  const git = (...args) => run(ROOT, 'git', ['--git-dir', repository, '--work-tree', ROOT, ...args]);
  await run(folder, 'git', ['init', '--bare', repository]);
  await git('add', '--all');
  await git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'Snapshot');

  const user = join(folder, 'user');
  await install(user, 'test/runtimes/consumer', `git+${pathToFileURL(repository)}`);
  const expected = await prepareScenario(user);
  expect(JSON.parse(await run(user, 'node', ['import.js']))).toEqual(expected);
});
