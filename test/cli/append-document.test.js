// `append --document`, from a file and from a pipe that stays open.

import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { Batches } from '../../src/cli/io/batches.js';
import { takeLock } from '../../src/node/lock.js';
import { contents, withDocuments } from './collections.js';
import { expectFailure, folder, outcome, SUCCESS } from './run.js';

const PATIENTLY = { timeout: 30_000, interval: 20 };

/** Starts an `append` to the document `log`, and resolves once it is reading. */
async function following(flags = '') {
  const here = folder();
  const child = here.start(`append c --document log${flags}`);
  const result = outcome(child);
  const comesTo = (log) => vi.waitFor(async () => expect((await contents(here.path('c'))).log).toBe(log), PATIENTLY);
  await comesTo('');
  const lock = () => takeLock(here.path('c/.lock'), 'c', { wait: 30_000 });
  return { ...here, child, result, comesTo, lock };
}

test('files and pipes are appended, and the collection and the document are made if need be', async () => {
  const { ok, path } = folder({ one: 'one ', empty: '' });
  await ok('append new/c --document a one');
  await ok('append new/c --document b', '');
  await ok('append new/c --document c empty');
  await ok('append new/c --document a -', 'two\nthree');
  expect(await contents(path('new/c'))).toEqual({ a: 'one two\nthree', b: '', c: '' });
  expect((await ok('grep -n two new/c')).stdout).toBe('a:1:one two\n');
});

test.each([
  ['c text', /c: is not a saved index; .* name a document with --document/],
  ['text --document a', /text: is a file, expected the folder of a collection/],
  ['. --document a', /holds other files/],
  ['c --document a gone', /gone: no such file/],
  ['c --document a c', /c: is a folder, expected a file/],
  ['http://127.0.0.1/c --document a', /behind a URL can only be read/],
])('append %s is refused', async (words, cause) => {
  const { run, path } = await withDocuments({ a: 'old' }, { text: 'text' });
  expectFailure(await run(`append ${words}`, 'new\n'), 1, cause);
  expect(await contents(path('c'))).toEqual({ a: 'old' });
});

test('whole lines are committed as they arrive, others may write between them, and the rest comes at the end', async () => {
  const { child, result, comesTo, ok, path } = await following();
  child.stdin.write('a\nb');
  await comesTo('a\n');
  await vi.waitUntil(() => !existsSync(path('c/.lock')), PATIENTLY);
  await ok('append c --document log --wait 0', 'other\n');
  child.stdin.write('c\nd');
  await comesTo('a\nother\nbc\n');
  child.stdin.end('e');
  expect(await result).toMatchObject(SUCCESS);
  await comesTo('a\nother\nbc\nde');
});

test('a commit that fails ends the command, which says how much is at stake', async () => {
  const { child, result, lock } = await following(' --wait 0.2');
  const held = await lock();
  child.stdin.write('one\ntwo');
  expectFailure(await result, 1, /is being written by .*; the last 7 bytes of the input may not be stored/);
  held.release();
});

describe.skipIf(process.platform === 'win32')('on Unix', () => {
  test.each(['SIGTERM', 'SIGINT', 'SIGHUP'])('%s commits all that was sent, also half a line', async (signal) => {
    const { child, result, path } = await following();
    const text = `${'line\n'.repeat(30_000)}half`;
    await new Promise((sent) => child.stdin.write(text, sent));
    child.kill(signal);
    expect(await result).toMatchObject({ signal, stderr: '' });
    expect(await contents(path('c'))).toEqual({ log: text });
  });

  test('a signal that arrives twice while another writer is at work loses nothing', async () => {
    const { child, result, path, lock } = await following();
    const held = await lock();
    await new Promise((sent) => child.stdin.write('one\ntwo', sent));
    child.kill();
    await sleep(20);
    child.kill();
    await sleep(200);
    held.release();
    expect(await result).toMatchObject({ signal: 'SIGTERM', stderr: '' });
    expect(await contents(path('c'))).toEqual({ log: 'one\ntwo' });
  });

  test('a kill leaves whole lines, and the next append goes on from them', async () => {
    const { child, result, path, ok } = await following();
    let sent = '';
    for (let i = 0; (await contents(path('c'))).log.length < 100; i++) {
      const piece = `${i}\nline `;
      child.stdin.write(piece);
      sent += piece;
      await sleep(5);
    }
    child.kill('SIGKILL');
    await result;
    await ok('append c --document log --wait 0', '|');
    const { log } = await contents(path('c'));
    expect([log.slice(-2), log.length > 100]).toEqual(['\n|', true]);
    expect(log.slice(0, -1)).toBe(sent.slice(0, log.length - 1));
  });

  test('a private file closes the collection', async () => {
    const { shell, mode } = folder({ secret: 'text' });
    expect(await shell('chmod 600 secret; lzslice append c --document log secret')).toMatchObject(SUCCESS);
    expect(mode('c')).toBe(0o700);
  });
});

describe('batches', () => {
  const MiB = 1024 * 1024;

  test('no more than 16 MiB is read ahead, and a longer line goes out in parts', async () => {
    let read = 0;
    async function* unbroken() {
      for (; read < 40; read++) yield new Uint8Array(MiB);
    }
    const sizes = [];
    for await (const batch of new Batches(unbroken())) {
      await sleep(10);
      sizes.push(batch.length / MiB);
      expect(read).toBeLessThanOrEqual(16 * (sizes.length + 1));
    }
    expect(sizes).toEqual([16, 16, 8]);
  });

  test('what was read before a failure comes first', async () => {
    async function* failing() {
      yield Buffer.from('one\ntw');
      throw new Error('cut');
    }
    let text = '';
    const reading = (async () => {
      for await (const batch of new Batches(failing())) text += batch;
    })();
    await expect(reading).rejects.toThrow('cut');
    expect(text).toBe('one\ntw');
  });
});
