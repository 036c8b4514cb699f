// Turns at a folder's lock, and what a holder is told. test/collection/processes.test.js has its kills and leases.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, renameSync, rmdirSync, symlinkSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { fileStorage } from '../../src/collection/storage/file.ts';
import { folder, ROOT } from '../cli/run.js';

/** Runs a script that has `storage`, and resolves once it has printed something. */
async function writer(path, script) {
  const prelude = `const storage = (await import('lzslice/collection')).fileStorage(process.argv[1]);`;
  const options = { cwd: ROOT, stdio: ['pipe', 'pipe', 'inherit'] };
  const child = spawn(process.execPath, ['--input-type=module', '-e', prelude + script, path], options);
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  return child;
}

async function leaveDeadHolder(path) {
  const child = await writer(path, `await storage.lock({ wait: 0 }); console.log('held'); process.stdin.resume();`);
  child.kill('SIGKILL');
  await once(child, 'close');
}

async function isRecovered(storage) {
  const { recovered, release } = await storage.lock({ wait: 0 });
  await release();
  return recovered;
}

test('only the first holder after a dead one is told so', async () => {
  const { root, list } = folder();
  const storage = fileStorage(root);
  expect(await isRecovered(storage)).toBe(false);
  await leaveDeadHolder(root);
  expect([await isRecovered(storage), await isRecovered(storage), list()]).toEqual([true, false, []]);
});

test('it is told also if another contender did the evicting', async () => {
  const { root, path, list } = folder();
  await leaveDeadHolder(root);
  const [dead] = list('.lock/held');
  renameSync(path(`.lock/held/${dead}`), path(`.lock/${dead}`));
  expect([await isRecovered(fileStorage(root)), list()]).toEqual([true, []]);
});

test('a writer that takes the lock again at once lets another process have its turns', async () => {
  const { root } = folder();
  const busy = `for (let turn = 0; ; turn++) {
    const { release } = await storage.lock({ wait: Infinity });
    if (turn === 0) console.log('held');
    await new Promise((resolve) => setTimeout(resolve, 200));
    await release();
  }`;
  await writer(root, busy);
  const storage = fileStorage(root);
  for (let turn = 0; turn < 5; turn++) await (await storage.lock({ wait: 20_000 })).release();
  expect(readdirSync(root).filter((name) => name !== '.lock')).toEqual([]);
});

test.each([
  [true, ['other', 'again']],
  [false, ['again', 'other']],
])('after a bid that left no trace (%s), the turns are %j', async (wasAsked, expected) => {
  const { root, path } = folder();
  const storage = fileStorage(root);
  const first = await storage.lock({ wait: 0 });
  for (const step of wasAsked ? [mkdirSync, rmdirSync] : []) step(path('.lock/bid'));
  await first.release();
  const turns = [];
  async function take(name, from) {
    const { release } = await from.lock({ wait: Number.POSITIVE_INFINITY });
    turns.push(name);
    await release();
  }
  await Promise.all([take('again', storage), take('other', fileStorage(root))]);
  expect(turns).toEqual(expected);
});

test("a link that was put in the holder's folder is not written through", async () => {
  const { root, path, list, read } = folder({ victim: 'safe' });
  const { write, release } = await fileStorage(root).lock({ wait: 0 });
  symlinkSync(path('victim'), path(`.lock/held/${list('.lock/held')[0]}/manifest`));
  await expect(write('manifest', Uint8Array.of(1))).rejects.toThrow(/EEXIST/);
  await release();
  expect([read('victim').toString(), list()]).toEqual(['safe', ['victim']]);
});
