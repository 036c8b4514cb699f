// Real processes and threads, from the built package. test/large kills a writer at every step.

import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import * as built from 'lzslice/collection';
import { describe, expect, test } from 'vitest';
import { fileStorage, openCollection } from '../../src/collection.ts';
import { takeLock } from '../../src/node/lock.ts';
import { expectSameBytes, failure } from '../support/assertions.js';
import { prose, revisions, utf8 } from '../support/texts.js';
import { expectRecovery, killAppends, killAtEach, OLD, oldCollection, run, start, WRITER } from './processes.js';
import { collect, contentsOf, documentsOf, temporaryFolder, text } from './support.js';

async function holder(folder) {
  const child = start([...WRITER, folder, 'hold']);
  await once(child.stdout, 'data');
  return child;
}

describe.skipIf(process.platform === 'win32')('a writer in another process', () => {
  test('is killed at each rename, and leaves the old collection or the new one', async () => {
    expect(await killAtEach('rename', 'add')).toBeGreaterThanOrEqual(4);
  });

  test('is killed as it upgrades, appends and packs, and loses no append that has resolved', async () => {
    expect(await killAppends('rename', 5)).toBeGreaterThanOrEqual(6);
  });

  test('cannot write a whole segment, and leaves the old collection', async () => {
    const folder = await oldCollection();
    const files = readdirSync(folder);
    const { output } = await run(['sh', '-c', 'ulimit -f 64; exec "$@"', 'sh', ...WRITER, folder, 'large']);
    expect([output, readdirSync(folder)]).toEqual(['EFBIG', files]);
    await expectRecovery(folder, [OLD]);
  });

  test('keeps other writers waiting or LOCKED, but not readers', async () => {
    const folder = await oldCollection();
    const child = await holder(folder);
    const impatient = await openCollection(folder, { wait: 0 });
    await expect(impatient.remove('last')).rejects.toThrow(failure('LOCKED', new RegExp(`process ${child.pid}$`)));
    expect(await contentsOf(impatient)).toEqual(OLD);
    const waiting = (await openCollection(folder)).add(documentsOf({ waited: 'yes' }));
    child.stdin.end('by the child');
    await waiting;
    await expectRecovery(folder, [{ ...OLD, held: 'by the child', waited: 'yes' }]);
  });

  test('is succeeded by one contender at a time when it dies', async () => {
    const folder = await oldCollection();
    const child = await holder(folder);
    child.kill('SIGKILL');
    await once(child, 'close');
    const bids = Array.from({ length: 20 }, () => takeLock(join(folder, '.lock'), 'it', { wait: 0 }));
    const outcomes = await Promise.allSettled(bids);
    expect(outcomes.map(({ reason }) => reason?.code ?? 'won').sort()).toEqual([...Array(19).fill('LOCKED'), 'won']);
    await outcomes.find(({ value }) => value).value.release();
    await expectRecovery(folder, [OLD]);
  });

  test('loses nothing to two others, while a reader reads', async () => {
    const folder = await oldCollection();
    let writing = true;
    const writers = Promise.all([1, 2, 3].map(() => run([...WRITER, folder, 'churn']))).finally(() => {
      writing = false;
    });
    for (const reader = await openCollection(folder, { cacheBytes: 0 }); writing; await reader.refresh()) {
      expect(text(await reader.extract('last'))).toBe(OLD.last);
      expect(await collect(reader.search(OLD.last))).toEqual([{ name: 'last', position: 0 }]);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    expect(await writers).toEqual(Array(3).fill({ output: '', status: 0, signal: null }));
    expect(await (await openCollection(folder)).verify()).toMatchObject({ documents: 18, removedLength: 0 });
  });
});

describe('a lock', () => {
  test('from another machine holds until its heartbeat has stopped', async () => {
    const lock = join(temporaryFolder(), 'lock');
    const owner = join(lock, 'held', `${'0'.repeat(16)}-1---${'0'.repeat(16)}`);
    mkdirSync(owner, { recursive: true });
    await expect(takeLock(lock, 'it', { wait: 0 })).rejects.toThrow(failure('LOCKED', /another machine/));
    utimesSync(owner, 0, Date.now() / 1000 - 40);
    await (await takeLock(lock, 'it', { wait: 0 })).release();
  });

  test.runIf(process.platform === 'linux')('is not held by a later process with the same id', async () => {
    const path = join(temporaryFolder(), 'lock');
    const { folder, release } = await takeLock(path, 'it', { wait: 0 });
    await release();
    mkdirSync(folder.replace(/-\d+(-\w+)$/, '-1$1'), { recursive: true });
    await (await takeLock(path, 'it', { wait: 0 })).release();
  });

  test.skipIf(process.platform === 'win32')('that cannot be made is not tried for ever', async () => {
    const path = join(temporaryFolder(), 'lock');
    symlinkSync('nowhere', path);
    await expect(takeLock(path, 'it', { wait: 0 })).rejects.toThrow(failure('LOCKED', /no folder can be made/));
  });

  test('that was taken over lets its old holder change nothing', async () => {
    const folder = await oldCollection();
    const evicted = await fileStorage(folder).lock({ wait: 0 });
    rmSync(join(folder, '.lock'), { recursive: true });
    await expect(evicted.write('manifest', utf8('late'))).rejects.toThrow(failure('LOCKED', /took over/));
    await expect(evicted.remove('manifest')).rejects.toThrow(failure('LOCKED', /took over/));
    await evicted.release();
    await expectRecovery(folder, [OLD]);
  });
});

describe('threads', () => {
  const options = { segmentBytes: 100_000, threads: 2 };
  const open = () => built.openCollection(built.memoryStorage(), { create: true });

  async function countingWorkers(work) {
    const workers = [];
    const note = (worker) => workers.push(worker);
    process.on('worker', note);
    await work().finally(() => process.off('worker', note));
    return { started: workers.length, running: workers.filter(({ threadId }) => threadId >= 0).length };
  }

  test('build a long input in its order, and still store its repeats once', async () => {
    const texts = { plain: prose(900_000), revised: revisions(4_000_000, 40_000) };
    const [threaded, alone] = [await open(), await open()];
    expect(await countingWorkers(() => threaded.add(documentsOf(texts), options))).toEqual({ started: 2, running: 0 });
    await alone.add(documentsOf(texts), { ...options, threads: 1 });
    for (const name in texts) expectSameBytes(await threaded.extract(name), texts[name]);
    expect((await threaded.verify()).storedBytes).toBeLessThan(1.2 * (await alone.info()).storedBytes);
  });

  test('end with an abort', async () => {
    const collection = await open();
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 1_500_000 && controller.abort('stop');
    const adding = () =>
      collection.add(documentsOf({ a: prose(2_000_000) }), { ...options, onProgress, signal: controller.signal });
    expect(await countingWorkers(() => expect(adding()).rejects.toBe('stop'))).toEqual({ started: 2, running: 0 });
    expect(await collection.list()).toEqual([]);
  });
});
