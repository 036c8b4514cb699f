// A user's project in a temporary folder, with a copy of what install.js has installed.

import { cp, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, inject } from 'vitest';
import { ROOT, removeFolder, run, temporaryFolder } from './processes.js';

export const manifest = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'));

/** A project for one test file, with the files of `sources`. Its `folder` is set before the first test. */
export function useProject(sources = 'test/runtimes/consumer') {
  const project = {
    folder: undefined,
    path: (...parts) => join(project.folder, ...parts),
    run: (command, ...args) => run(project.folder, command, args),
    /** Lets the project import packages of test/runtimes. */
    link: (...names) =>
      Promise.all(
        names.map((name) =>
          symlink(join(ROOT, 'test/runtimes/node_modules', name), project.path('node_modules', name)),
        ),
      ),
  };
  beforeAll(async () => {
    project.folder = await temporaryFolder();
    await cp(join(ROOT, sources), project.folder, { recursive: true });
    await cp(inject('installed'), project.folder, { recursive: true, verbatimSymlinks: true });
  });
  afterAll(() => project.folder && removeFolder(project.folder));
  return project;
}
