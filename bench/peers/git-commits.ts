// A git repository as a store of revisions: each is one commit of the same file, and its message is its name.

import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import type { Store } from './store.js';

/** By default git flushes neither loose objects nor references. It needs version 2.36 to be told to. */
const SETTINGS = [
  'core.fsync=committed,reference',
  'core.logAllRefUpdates=false',
  'maintenance.auto=false',
  'user.name=bench',
  'user.email=bench',
].flatMap((setting) => ['-c', setting]);

/** The repository is `folder`. Its work tree lies in `workTree`, and so does not count as stored. */
export function openGitCommits(folder: string, workTree: string): Store {
  // None of the user's settings, hooks or variables.
  const env = {
    PATH: process.env.PATH,
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_DIR: folder,
    GIT_WORK_TREE: workTree,
  };
  const git = (...args: string[]): Buffer =>
    execFileSync('git', [...SETTINGS, ...args], { cwd: workTree, env, stdio: 'pipe', maxBuffer: 2 ** 31 });
  const file = join(workTree, 'document');
  if (!existsSync(join(folder, 'HEAD'))) {
    git('init', '--template=');
    writeFileSync(file, '');
    git('add', 'document');
  }
  return {
    add(name, bytes) {
      writeFileSync(file, bytes);
      git('commit', '--quiet', '--all', '--allow-empty', '--message', name);
    },
    read: (name) => git('cat-file', 'blob', `HEAD^{/^${name}\n}:document`),
    reclaim: () => git('gc', '--aggressive', '--prune=now'),
    close() {},
  };
}
