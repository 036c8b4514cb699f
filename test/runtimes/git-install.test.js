// Installing from a git URL, where the package manager builds the package itself.

import { cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, test } from 'vitest';
import { ROOT, removeFolder, run, temporaryFolder } from './support/processes.js';
import { prepareScenario } from './support/scenario.js';

let folder;
let url;
let commit;
let env;

beforeAll(async () => {
  folder = await temporaryFolder();
  // A repository of the files as they are now, committed or not.
  const repository = join(folder, 'lzslice.git');
  const git = (...args) => run(ROOT, 'git', ['--git-dir', repository, '--work-tree', ROOT, ...args]);
  await run(folder, 'git', ['init', '--bare', repository]);
  await git('add', '--all');
  await git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'Snapshot');
  url = `git+${pathToFileURL(repository)}`;
  commit = (await git('rev-parse', 'HEAD')).trim();
  // Yarn would otherwise pass over the registry that npm is set to use.
  env = { YARN_REGISTRY: (await run(folder, 'npm', ['config', 'get', 'registry'])).trim() };
  // Each builds the package itself, but with the same compiler and sources it need not compile the Wasm again.
  env.LZSLICE_WASM_CACHE = join(ROOT, 'node_modules/.cache/lzslice');
});

afterAll(() => folder && removeFolder(folder));

test.concurrent.for([
  ['npm', ['install', '--prefer-offline', '--no-audit', '--no-fund']],
  ['yarn', ['add', '--prefer-offline', '--non-interactive']],
  ['pnpm', ['add', '--prefer-offline']],
])('%s builds a package that runs the scenario', { timeout: 900_000 }, async ([manager, args], { expect }) => {
  const user = join(folder, manager);
  await cp(join(ROOT, 'test/runtimes/consumer'), user, { recursive: true });
  await writeFile(join(user, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  // The allow-list of docs/platforms.md, which the other two ignore.
  await writeFile(join(user, 'pnpm-workspace.yaml'), `allowBuilds:\n  "lzslice@${url}#${commit}": true\n`);
  await run(user, manager, [...args, url], env);
  const expected = await prepareScenario(user);
  expect(JSON.parse(await run(user, 'node', ['import.js']))).toEqual(expected);
  expect(JSON.parse(await run(user, 'node', ['print-pool.js']))).toEqual({ count: 6 });
});
