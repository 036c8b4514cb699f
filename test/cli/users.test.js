// Collections and indexes that several users write to. Only root can act as them.

import { spawn } from 'node:child_process';
import { chmodSync, chownSync, cpSync, existsSync, mkdirSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ENVIRONMENT, expectFailure, folder, outcome, preload, ROOT, SUCCESS } from './run.js';

const TEAM = 4100;
const [ROOT_USER, ANN, BEN, STRANGER] = ['0,0', `4001,4001,${TEAM}`, `4002,4002,${TEAM}`, '4003,4003'];

/** The folder `c` is Ann's. The command runs from a copy, since other users may not be let into the repository. */
function annsFolder(mode, group = 4001) {
  const here = folder();
  chmodSync(here.root, 0o755);
  for (const name of ['build/cli', 'build/workerd', 'package.json']) {
    cpSync(realpathSync(join(ROOT, name)), here.path(`package/${name}`), { recursive: true });
  }
  mkdirSync(here.path('c'));
  chownSync(here.path('c'), 4001, group);
  chmodSync(here.path('c'), mode);

  function start(user, command, umask = '077') {
    const words = [process.execPath, ...preload(`as-user.js?${user}`), 'package/build/cli/cli.js'];
    const script = `umask ${umask}; exec "$@" ${command}`;
    const child = spawn('sh', ['-c', script, 'sh', ...words], { cwd: here.root, env: ENVIRONMENT });
    child.stdin.on('error', () => {});
    onTestFinished(() => child.kill('SIGKILL'));
    return child;
  }
  function run(user, command, umask) {
    const child = start(user, command, umask);
    child.stdin.end(`by ${user}\n`);
    return outcome(child);
  }
  async function ok(...args) {
    const result = await run(...args);
    expect(result).toMatchObject(SUCCESS);
    return result.stdout;
  }
  /** Resolves, once the command holds the lock, to a function that kills it. */
  async function holding(user, command, lock = 'c/.lock') {
    const child = start(user, command);
    const ended = outcome(child);
    child.stdin.write('more than any magic');
    await vi.waitUntil(() => existsSync(here.path(`${lock}/held`)), { timeout: 30_000, interval: 10 });
    return () => child.kill('SIGKILL') && ended;
  }
  return { ...here, run, ok, holding };
}

describe.runIf(process.getuid?.() === 0)('as other users', () => {
  test("root's addition to a private collection stays its owner's, and private", async () => {
    const { ok, list, path } = annsFolder(0o700);
    await ok(ANN, 'add c --name a');
    await ok(ROOT_USER, 'add c --name b');
    await ok(ROOT_USER, 'append c --document c');
    await ok(ROOT_USER, 'reclaim c');
    expect(await ok(ANN, 'grep by c')).toBe(`a:by ${ANN}\nb:by ${ROOT_USER}\nc:by ${ROOT_USER}\n`);
    for (const name of list('c')) expect(statSync(path(`c/${name}`))).toMatchObject({ uid: 4001, mode: 0o100600 });
  });

  test("root's umask does not shut out a collection's readers", async () => {
    const { ok } = annsFolder(0o755);
    await ok(ANN, 'add c --name a', '022');
    await ok(ROOT_USER, 'add c --name b');
    expect(await ok(STRANGER, 'grep -c by c')).toBe('a:1\nb:1\n');
  });

  test.each([
    ['root, in a private folder', ROOT_USER, 0o700],
    ['a member of the group', BEN, 0o770],
    ['a member, where the folder passes on its group', BEN, 0o2775],
  ])('the lock of %s is waited for, and taken over after a kill', async (_, other, mode) => {
    const { ok, run, holding, list } = annsFolder(mode, TEAM);
    await ok(ANN, 'add c --name a');
    await ok(other, 'add c --name b');
    const kill = await holding(other, 'add c --name lost');
    expectFailure(await run(ANN, 'add c --name c --wait 0.1'), 1, /is being written by process \d+/);
    await kill();
    await ok(ANN, 'add c --name c --wait 0');
    expect([await ok(other, 'grep -l by c'), list('c').includes('.lock')]).toEqual(['a\nb\nc\n', false]);
    expect((await run(STRANGER, 'list c')).stderr).toMatch(/permission denied/);
  });

  test("so is a member's lock on an index", async () => {
    const { ok, holding, path, list } = annsFolder(0o770, TEAM);
    await ok(ANN, 'index -o c/log');
    chownSync(path('c/log'), 4001, TEAM);
    chmodSync(path('c/log'), 0o660);
    await (await holding(BEN, 'append c/log', 'c/.log.lzslice-lock'))();
    await ok(ANN, 'append c/log --wait 0');
    expect([await ok(BEN, 'grep -c by c/log'), list('c')]).toEqual(['2\n', ['log']]);
  });

  test('a lock that its maker did not share is waited for, and named once it is dead', async () => {
    const { ok, run, holding, path } = annsFolder(0o770, TEAM);
    await ok(ANN, 'add c --name a');
    const kill = await holding(BEN, 'add c --name lost');
    for (const name of ['c/.lock', 'c/.lock/held']) chmodSync(path(name), 0o755);
    expectFailure(await run(ANN, 'remove c a --wait 0.1'), 1, /is being written by process \d+/);
    await kill();
    expectFailure(await run(ANN, 'remove c a'), 1, /c\/\.lock belongs to another user/);
  });

  test("a member's private file is refused, since only the owner can close the collection", async () => {
    const { ok, run, path } = annsFolder(0o770, TEAM);
    await ok(ANN, 'add c --name a');
    writeFileSync(path('secret'), 'text', { mode: 0o600 });
    chownSync(path('secret'), 4002, 4002);
    expectFailure(await run(BEN, 'add c secret'), 1, /c: is open to users who may not read secret, and only its owner/);
    expect(await ok(ANN, 'list c')).toBe('a\n');
  });

  test('a user who may only read is refused at once', async () => {
    const { ok, run } = annsFolder(0o755);
    await ok(ANN, 'add c --name a', '022');
    expectFailure(await run(STRANGER, 'remove c a'), 1, /c: permission denied/);
  });
});
