// Commits by conditional write, with each delay and each other writer's commit placed exactly.

import { describe, expect, test } from 'vitest';
import { continueChecksum } from '../../src/collection/write/continue-checksum.ts';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { checksum } from '../../src/wasm/checksum.ts';
import { failure } from '../support/assertions.js';
import { prose, randomBytes } from '../support/texts.js';
import { fastClock, isCommit, mockBucket } from './buckets.js';
import { readBySpecification } from './specification.js';
import {
  contentsOf,
  documentsOf,
  hurry,
  inMemory,
  restore,
  SMALL_SEGMENTS,
  segmentsIn,
  sizeOf,
  text,
} from './support.js';

const long = (seed, length = 20_000) => text(prose(length, seed));

/** A stream, which can be read only once. `between` runs after its first half. */
async function* streamOf(content, between) {
  yield Buffer.from(content.slice(0, content.length / 2), 'latin1');
  await between?.();
  yield Buffer.from(content.slice(content.length / 2), 'latin1');
}

/** A collection with two writers. `writer`'s requests are counted, and pass through the hooks. */
async function shared(texts = {}, options = {}) {
  const files = new Map();
  const open = (more) => openCollection(mockBucket(files), { create: true, ...more });
  const other = await open();
  await other.add(documentsOf(texts), SMALL_SEGMENTS);
  /** Each of `commits` serves one commit. */
  const hooks = { commits: [], every: (_, perform) => perform() };
  const storage = mockBucket(files, (request, perform) =>
    isCommit(request) && hooks.commits.length > 0 ? hooks.commits.shift()(perform) : hooks.every(request, perform),
  );
  const writer = await openCollection(storage, options);
  /** Expects these documents, and no file that the collection does not need. */
  async function expectOnly(expected) {
    await Promise.all([writer.close(), other.close()]);
    const reader = await open();
    expect(await contentsOf(reader)).toEqual(expected);
    expect((await reader.verify()).storedBytes).toBe(sizeOf(files));
  }
  return { files, open, other, writer, hooks, requests: storage.requests, expectOnly };
}

const after = (first) => async (perform) => {
  await first();
  return perform();
};

const timeOut = () => {
  throw new Error('timed out');
};

describe('a commit whose reply is lost', () => {
  test.each([
    ['is repeated and refused', (perform) => perform()],
    ['times out', timeOut],
  ])('counts once if it %s, after 200 commits of others', async (_, reply) => {
    const { writer, other, open, hooks, expectOnly } = await shared();
    hooks.commits.push(async (perform) => {
      perform();
      for (let i = 0; i < 200; i++) await (i % 5 === 0 ? await open() : other).append('log', '.');
      return reply(perform);
    });
    expect(await writer.append('log', 'mine')).toEqual({ length: 4 });
    await expectOnly({ log: `mine${'.'.repeat(200)}` });
  });

  test('is in doubt, and is not made again, once 64 other writers have committed', async () => {
    const { writer, open, hooks, expectOnly } = await shared();
    hooks.commits.push(async (perform) => {
      perform();
      for (let i = 0; i < 64; i++) await (await open()).append('log', '.');
      return perform();
    });
    await expect(writer.append('log', 'mine')).rejects.toThrow(failure('UNAVAILABLE', /cannot tell.*too many writers/));
    await expectOnly({ log: `mine${'.'.repeat(64)}` });
  });

  test('counts once, though the reads that follow are stale', async () => {
    const { writer, other, files, hooks, expectOnly } = await shared();
    const old = await mockBucket(files).conditional.read('manifest');
    let stale = 0;
    hooks.every = ({ method, name }, perform) =>
      method === 'read' && name === 'manifest' && stale++ < 3 ? old : perform();
    hooks.commits.push(async (perform) => {
      perform();
      await other.append('log', '.');
    });
    await writer.append('log', 'mine');
    expect(stale).toBe(4);
    await expectOnly({ log: 'mine.' });
  });

  test('finds its files when it lands late, after another writer has reclaimed', async () => {
    const { writer, other, hooks, expectOnly } = await shared();
    let land;
    hooks.commits.push((perform) => {
      land = perform;
      timeOut();
    });
    const adding = writer.add(documentsOf({ a: long(1) }), SMALL_SEGMENTS);
    await expect(adding).rejects.toThrow(failure('UNAVAILABLE', /cannot tell whether.*timed out/));
    await other.reclaim();
    expect(land()).toBeDefined();
    await expectOnly({ a: long(1) });
  });

  test.each([
    ['lands before', true, 'ab'],
    ['cannot land after', false, 'b'],
  ])("%s the writer's next commit, which is not taken for it", async (_, isEarly, log) => {
    const { writer, hooks, expectOnly } = await shared();
    let land;
    hooks.commits.push((perform) => {
      land = perform;
      timeOut();
    });
    await expect(writer.append('log', 'a')).rejects.toThrow(failure('UNAVAILABLE'));
    if (isEarly) land();
    await writer.append('log', 'b');
    land();
    await expectOnly({ log });
  });
});

describe('the loser makes its change again', () => {
  test('each of the changes that share a commit, by what the winner has left', async () => {
    const { writer, other, expectOnly } = await shared({ gone: '1' });
    await other.remove('gone');
    await other.append('new', '2');
    await other.append('log', 'a');
    const changes = [writer.remove('gone'), writer.remove('new'), writer.append('log', 'b')];
    const outcomes = await Promise.all(changes.map((change) => change.catch(({ code }) => code)));
    expect(outcomes).toEqual(['NOT_FOUND', undefined, { length: 2 }]);
    await expectOnly({ log: 'ab' });
  });

  test('also one that seemed to change nothing', async () => {
    const { writer, other } = await shared({ log: 'a' });
    await other.append('log', 'b');
    expect(await writer.append('log', '')).toEqual({ length: 2 });
    await other.append('new', 'c');
    await writer.remove('new');
  });

  const WINNERS = {
    'an append to another document': [(other) => other.append('old', '!'), { old: `${long(1)}!` }],
    'a removal of another': [(other) => other.remove('old'), { old: undefined }],
    'an append to the same': [(other) => other.append('log', '!'), { log: 'start!' }],
    'a removal of the same': [(other) => other.remove('log'), { log: '' }],
    'a large change': [(other) => other.add(documentsOf({ new: long(3) }), SMALL_SEGMENTS), { new: long(3) }],
    'a reclaiming that rewrites all': [(other) => other.remove('old').then(() => other.reclaim()), { old: undefined }],
  };

  describe.each([
    ['before it has read anything', (_, win) => win().then(() => undefined)],
    ['in the middle of its stream', async (_, win) => win],
    ['just before its commit', async (hooks, win) => void hooks.commits.push(after(win))],
  ])('a large append from a stream, overtaken %s', (_, arrange) => {
    test.each(Object.keys(WINNERS))('by %s, sends at most two segments again', async (winner) => {
      const { writer, other, hooks, requests, open, expectOnly } = await shared({ old: long(1), log: 'start' });
      const [win, changed] = WINNERS[winner];
      const between = await arrange(hooks, () => win(other));
      const [added, before] = [long(2, 700_000), { old: long(1), log: 'start', ...changed }];
      const segmentBytes = 65_536;
      const { length } = await writer.append('log', streamOf(added, between), { segmentBytes, threads: 1 });
      expect(length).toBe(before.log.length + added.length);
      const sent = (from) => segmentsIn(from.flatMap(({ method, name }) => (method === 'write' ? name : [])));
      expect(sent(requests).length).toBeGreaterThan(8);
      expect(sent(requests.slice(requests.findIndex(isCommit))).length).toBeLessThanOrEqual(2);
      const { removedLength } = await (await open()).info();
      expect(removedLength).toBeLessThanOrEqual(winner === 'a removal of another' ? 20_000 : 5);
      await expectOnly({ ...before, log: before.log + added });
    });
  });

  test('and an open document follows such an append through a reclaiming', async () => {
    const { writer, other, open, hooks } = await shared({ old: long(1), log: long(2) });
    const document = await (await open({ cacheBytes: 0 })).document('log');
    hooks.commits.push(after(() => other.append('log', 'theirs')));
    await writer.append('log', streamOf(long(3)), SMALL_SEGMENTS);
    await writer.remove('old');
    await writer.reclaim();
    expect(text(await document.extract())).toBe(long(2));
  });

  test.each([
    ['add', (c) => c.add(documentsOf({ new: long(3) }), SMALL_SEGMENTS), { new: long(3) }],
    ['merge', async (c) => c.merge([memoryStorage((await inMemory({ new: long(3) })).files)]), { new: long(3) }],
    ['reclaim', (c) => c.reclaim(), {}],
  ])(
    'a large %s that loses to small changes of other documents sends only its manifest again',
    async (_, change, made) => {
      const { writer, other, hooks, requests, expectOnly } = await shared({
        gone: long(1),
        a: long(2),
        b: 'b',
        c: 'c',
      });
      await writer.remove('gone');
      await writer.append('a', '1');
      await writer.append('d', '1');
      const wins = [
        () => Promise.all([other.append('a', '2'), other.append('b', '2'), other.remove('c')]),
        () => Promise.all([other.append('d', '2'), other.append('e', '2'), other.append('a', '3')]),
      ];
      hooks.commits.push(...wins.map(after));
      requests.length = 0;
      await change(writer);
      const later = requests.slice(requests.findIndex(isCommit)).filter(({ method }) => /write|replace/.test(method));
      expect(later.map(({ name }) => name)).toEqual(['manifest', 'manifest', 'manifest']);
      await expectOnly({ a: `${long(2)}123`, b: 'b2', d: '12', e: '2', ...made });
    },
  );

  test('a removal of very many documents, also of one that the winner has just appended to', async () => {
    const names = Array.from({ length: 1100 }, (_, i) => `doc ${i}`);
    for (const name of ['kept', 'doc 7']) {
      const { writer, other, hooks, expectOnly } = await shared(Object.fromEntries(names.map((name) => [name, 'x'])));
      hooks.commits.push(after(() => other.append(name, '!')));
      await writer.remove(names);
      await expectOnly(name === 'kept' ? { kept: '!' } : {});
    }
  });

  test('a source that fails is not read again, and leaves nothing', async () => {
    const { writer, other, expectOnly } = await shared();
    const source = streamOf(long(1, 600_000), () => other.append('log', 'a').then(() => other.extract('none')));
    await expect(writer.add([{ name: 'a', source }], SMALL_SEGMENTS)).rejects.toThrow(failure('NOT_FOUND', /"none"/));
    await expectOnly({ log: 'a' });
  });

  test('until its wait is over, or it is aborted, and then it has left nothing', async () => {
    hurry();
    const { writer, other, hooks, expectOnly } = await shared({}, { wait: 0 });
    const controller = new AbortController();
    let wins = 0;
    hooks.every = async (request, perform) => {
      if (isCommit(request)) await other.append('log', '.');
      if (isCommit(request) && ++wins === 10) controller.abort('stop');
      return perform();
    };
    await expect(writer.add(documentsOf({ a: long(1) }), SMALL_SEGMENTS)).rejects.toThrow(failure('LOCKED', /8 times/));
    await expect(writer.append('a', 'x', { signal: controller.signal })).rejects.toBe('stop');
    await expectOnly({ log: '.'.repeat(10) });
  });
});

describe('a slow change beside a writer that never rests', () => {
  const slowly = (milliseconds) => async (_, perform) => {
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    return perform();
  };

  test('gets its turn, though they append to one document', async () => {
    const { writer, hooks, files } = await shared();
    hooks.every = slowly(2);
    const busy = await openCollection(mockBucket(files, slowly(2)));
    let [isDone, count] = [false, 0];
    const appending = (async () => {
      for (; !isDone; count++) await busy.append('log', '.');
    })();
    await writer.append('log', streamOf('x'.repeat(9000)), SMALL_SEGMENTS).finally(() => (isDone = true));
    await appending;
    await busy.refresh();
    const log = text(await busy.extract('log'));
    expect([log.replace('x'.repeat(9000), ''), count > 2]).toEqual(['.'.repeat(count), true]);
  });

  test.each([0, Infinity])('holds nobody up for long if it dies with a reservation, who waits %d ms', async (wait) => {
    hurry();
    const { writer, other, open, hooks, files } = await shared();
    const began = Date.now();
    const win = after(() => other.append('log', '.'));
    await new Promise((died) => {
      hooks.commits.push(win, win, (perform) => new Promise(() => died(perform())));
      writer.append('log', long(1), SMALL_SEGMENTS);
    });
    expect((await readBySpecification(files)).ledger.reservedUntil).toBeGreaterThan(began);
    expect(await (await open({ wait })).append('log', '.')).toEqual({ length: 3 });
  });
});

describe('leftovers', () => {
  /** A change that has written its files, and stalls at its commit until `resume`. */
  async function stalled() {
    const skipHours = fastClock();
    const setting = await shared({ old: 'old' });
    const { writer, hooks, files } = setting;
    const before = new Set(files.keys());
    let adding;
    const resume = await new Promise((stall) => {
      hooks.commits.push(after(() => new Promise(stall)));
      adding = writer.add(documentsOf({ slow: long(1) }), SMALL_SEGMENTS);
    });
    const own = [...files.keys()].filter((name) => !before.has(name));
    expect(own.length).toBeGreaterThan(2);
    return {
      ...setting,
      skipHours,
      adding,
      resume,
      left: () => own.filter((name) => files.has(name)).length / own.length,
    };
  }

  test("a slow writer's files stay through sweeps for a day, and it commits them", async () => {
    const { other, skipHours, adding, resume, left, expectOnly } = await stalled();
    skipHours(23);
    await other.add(documentsOf({ other: long(2) }), SMALL_SEGMENTS);
    await other.reclaim();
    expect(left()).toBe(1);
    resume();
    await adding;
    await expectOnly({ old: 'old', other: long(2), slow: long(1) });
  });

  test.each([
    ['a reclaiming', 25, (other) => other.reclaim(), {}],
    ['a packing', 49, (other) => other.add(documentsOf({ other: long(2) }), SMALL_SEGMENTS), { other: long(2) }],
  ])('%s deletes them after %i hours, and then their writer cannot commit', async (_, hours, change, made) => {
    const { other, skipHours, adding, resume, left, expectOnly } = await stalled();
    skipHours(hours);
    await change(other);
    expect(left()).toBe(0);
    resume();
    await expect(adding).rejects.toThrow(failure('LOCKED', /leftovers/));
    await expectOnly({ old: 'old', ...made });
  });

  test('nor can it commit once the fence has moved, though their deletion is still on its way', async () => {
    const { files, skipHours, adding, resume, expectOnly } = await stalled();
    skipHours(25);
    const late = [];
    const sweeper = mockBucket(files, ({ method }, perform) => (method === 'remove' ? late.push(perform) : perform()));
    await (await openCollection(sweeper)).reclaim();
    resume();
    await expect(adding).rejects.toThrow(failure('LOCKED', /took over a day/));
    for (const perform of late) perform();
    await expectOnly({ old: 'old' });
  });

  test("a folder's copy is written to in a bucket, and then in a folder again, which sweeps what both have left", async () => {
    const { files, open } = await inMemory({ a: long(1) });
    files.set('0123456789abcdef.segment', new Uint8Array(9)).set('notes.txt', new Uint8Array(9));
    const collection = await openCollection(mockBucket(files));
    await collection.append('a', long(2), SMALL_SEGMENTS);
    expect((await collection.reclaim(SMALL_SEGMENTS)).storedBytes).toBe(sizeOf(files) - 9);
    await (await open()).remove('a');
    await (await open()).reclaim();
    expect([...files.keys()].sort()).toEqual(['manifest', 'notes.txt']);
  });
});

describe('a backup that is put back', () => {
  test.each([
    ['small', 'x'],
    ['large', long(1)],
  ])("is what an idle writer's %s change goes on from, also when the generation has come back", async (_, added) => {
    for (const forked of ['', 'BC', 'BCDE']) {
      const { writer, open, files, expectOnly } = await shared();
      await writer.append('log', 'a');
      const backup = new Map(files);
      for (const letter of 'bc') await writer.append('log', letter);
      restore(files, backup);
      for (const letter of forked) await (await open()).append('log', letter);
      await writer.add(documentsOf({ added }), SMALL_SEGMENTS);
      await expectOnly({ log: `a${forked}`, added });
    }
  });

  test('fails a change whose files it has deleted', async () => {
    const { writer, files, hooks, expectOnly } = await shared({ a: 'one' });
    const backup = new Map(files);
    await writer.append('a', 'two');
    hooks.commits.push(after(() => restore(files, backup)));
    await expect(writer.add(documentsOf({ b: long(1) }), SMALL_SEGMENTS)).rejects.toThrow(
      failure('UNAVAILABLE', /deleted, by a backup/),
    );
    await expectOnly({ a: 'one' });
  });

  test.each(['close', 'append'])('keeps the files that a writer was about to delete at its %s', async (call) => {
    const { writer, files, open } = await shared();
    const many = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`doc ${i}`, `${i}`]));
    await writer.add(documentsOf(many));
    const backup = new Map(files);
    await writer.append('doc 0', '!');
    expect([...backup.keys()].every((name) => files.has(name))).toBe(true);
    restore(files, backup);
    for (let i = 0; call === 'append' && i < 20; i++) await writer.add(documentsOf({ zzz: '' }));
    await writer.close();
    expect(await contentsOf(await open())).toMatchObject(many);
  });
});

describe('a store that cannot be trusted is refused, and nothing is changed', () => {
  const current = async ({ read }, name) => (await read(name))?.tag;

  test.each([
    ['both conditions', async (store, name) => current(store, name), true],
    ['If-Match', async (store, name, tag) => tag && current(store, name), true],
    ['If-None-Match', async (store, name, tag) => tag ?? current(store, name), false],
  ])('one that ignores %s', async (_, tagToUse, harmsCommits) => {
    const careless = (files) => {
      const storage = mockBucket(files);
      const { conditional } = storage;
      const replace = async (name, bytes, tag) =>
        conditional.replace(name, bytes, await tagToUse(conditional, name, tag));
      return { ...storage, conditional: { ...conditional, replace } };
    };
    const refusal = failure('UNSUPPORTED', /ignores the conditions/);
    const empty = new Map();
    await expect(openCollection(careless(empty), { create: true })).rejects.toThrow(refusal);
    expect(empty.size).toBe(0);
    if (!harmsCommits) return;
    const { files } = await shared({ a: 'one' });
    const before = new Map(files);
    const collection = await openCollection(careless(files));
    for (const _ of [1, 2]) await expect(collection.append('a', 'two')).rejects.toThrow(refusal);
    expect([files, await contentsOf(collection)]).toEqual([before, { a: 'one' }]);
  });

  test('but not one that ignores If-Match only for a missing file', async () => {
    const { files, expectOnly } = await shared();
    const storage = mockBucket(files);
    const replace = (name, bytes, tag) => storage.conditional.replace(name, bytes, files.has(name) ? tag : undefined);
    await (await openCollection({ ...storage, conditional: { ...storage.conditional, replace } })).append('a', 'one');
    await expectOnly({ a: 'one' });
  });

  test('one that refuses every commit', async () => {
    hurry();
    const { writer, hooks, expectOnly } = await shared({}, { wait: Infinity });
    hooks.every = (request, perform) => (isCommit(request) ? undefined : perform());
    await expect(writer.append('a', 'one')).rejects.toThrow(failure('UNAVAILABLE', /keeps refusing/));
    await expectOnly({});
  });
});

test('a checksum is continued from the checksum and the length of the further bytes', () => {
  for (const length of [0, 1, 2, 255, 70_001]) {
    const bytes = randomBytes(length);
    for (const previous of [0, 1, 0xffffffff, 0x89abcdef]) {
      expect(continueChecksum(previous, checksum(bytes), length)).toBe(checksum(bytes, previous));
    }
  }
});
