// Runs writer-process.js, and checks what it leaves when it is killed.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { openCollection } from '../../src/collection.ts';
import { prose } from '../support/texts.js';
import { batchOf, ROUNDS } from './batches.js';
import { FIXTURE_TEXTS } from './fixture-texts.js';
import { contentsOf, documentsOf, SMALL_SEGMENTS, temporaryFolder, text } from './support.js';

export const WRITER = [process.execPath, 'test/collection/writer-process.js'];

export const OLD = { kept: text(prose(4000)), last: 'the end' };

export function start([command, ...values]) {
  const child = spawn(command, values, { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

export async function run(command) {
  const child = start(command);
  const [output, [status, signal]] = await Promise.all([textOf(child.stdout), once(child, 'close')]);
  return { output: output.trim(), status, signal };
}

/** A folder whose collection holds `OLD`, and has something to reclaim. */
export async function oldCollection(folder = temporaryFolder()) {
  const collection = await openCollection(folder, { create: true });
  await collection.add(documentsOf({ gone: 'removed', ...OLD }), SMALL_SEGMENTS);
  await collection.remove('gone');
  await collection.close();
  return folder;
}

/** The next writer starts at once, and leaves only the collection's own files. */
export async function expectRecovery(folder, states) {
  const collection = await openCollection(folder, { create: true, wait: 0 });
  const contents = await contentsOf(collection);
  expect(states).toContainEqual(contents);
  await collection.add(documentsOf({ next: 'writer' }));
  await collection.close();
  const reader = await openCollection(folder);
  const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBe((await reader.verify()).storedBytes);
  expect(await contentsOf(reader)).toEqual({ ...contents, next: 'writer' });
  await reader.close();
}

/** Kills a run of appends at every `stride`th matching call. Each that has resolved must be there, and none in part. */
export async function killAppends(calls, stride = 1) {
  const logs = [''];
  while (logs.length <= ROUNDS) logs.push(logs.at(-1) + text(batchOf(logs.length - 1)));
  for (let kills = 0; ; kills++) {
    const folder = temporaryFolder();
    cpSync('test/fixtures/collection-1', folder, { recursive: true });
    const { signal, output } = await run([...WRITER, folder, 'appends', calls, 1 + stride * kills]);
    const done = output === '' ? 0 : output.split('\n').length;
    expect(Number(output.split('\n').at(-1))).toBe(logs[done].length);
    const states = logs.slice(done, done + 2).map((log) => (log === '' ? FIXTURE_TEXTS : { ...FIXTURE_TEXTS, log }));
    await expectRecovery(folder, states);
    if (signal) continue;
    expect(done).toBe(ROUNDS);
    return kills;
  }
}

/** Kills a change at each matching call in turn. Returns the number of kills. */
export async function killAtEach(calls, change, before = OLD) {
  const after = change === 'add' ? { ...before, new: text(prose(6000, 9)) } : before;
  for (let number = 1; ; number++) {
    const folder = before === OLD ? await oldCollection() : temporaryFolder();
    const { signal, status, output } = await run([...WRITER, folder, change, calls, number]);
    if (!signal) expect([status, output]).toEqual([0, '']);
    await expectRecovery(folder, signal ? [before, after] : [after]);
    if (!signal) return number - 1;
  }
}
