// These run the built package, since a thread cannot load TypeScript.

import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import { afterEach, expect, test } from 'vitest';
import { buildIndex, decompress, factorize } from '../../build/esm/index.js';
import { createPool } from '../../build/esm/pool.js';
import { BACKENDS, expectSameBytes, failure } from '../support/assertions.js';
import { inChild } from '../support/child.js';
import { SCHEMES } from '../support/reference.js';
import { join, prose, randomBytes, randomInts, revisions, utf8 } from '../support/texts.js';

const text = revisions(100_000, 3000);
const next = randomInts(1);
const ranges = Array.from({ length: 200 }, () => next(90_000)).map((start) => ({ start, end: start + next(3000) }));

const pools = [];
afterEach(() => Promise.all(pools.splice(0).map((pool) => pool.close())));

async function open(index, options) {
  pools.push(await createPool(index, options));
  return pools.at(-1);
}

test('answers of over a MiB, which are moved and not cloned, are right each time', async () => {
  const index = await buildIndex(randomBytes(1_500_000), { keepText: true });
  const pool = await open(index, { threads: 1 });
  for (let round = 0; round < 2; round++) {
    expectSameBytes(await pool.extract(), index.extract());
    expectSameBytes(await pool.compress(), index.compress());
    deepStrictEqual((await pool.factorize()).lengths, index.factorize().lengths);
  }
});

test.each(BACKENDS)('a pool answers as its %s index does', async (backend) => {
  const index = await buildIndex(text, { backend, keepText: false });
  const pool = await open(index, { threads: 2 });
  expect([pool.length, pool.backend, pool.threads]).toEqual([text.length, backend, 2]);
  for (const method of ['factorize', 'countFactors', 'compress', 'extract']) {
    expect(await pool[method](99_000)).toEqual(index[method](99_000));
    const options = { scheme: SCHEMES[next(SCHEMES.length)], strategy: 'index' };
    const answers = await pool.batch(method, ranges, options);
    for (const [i, { start, end }] of ranges.entries()) deepStrictEqual(answers[i], index[method](start, end, options));
  }
  expect((await pool.factorize(5, 500)).decode()).toEqual(text.slice(5, 500));
  expect(await pool.profile({ window: 9000 })).toEqual(index.profile({ window: 9000 }));
  expect(await pool.batch('extract', [])).toEqual([]);
  expect(await pool.rank?.(77)).toBe(index.rank?.(77));
  expect(await pool.suffixRange?.(77, 90)).toEqual(index.suffixRange?.(77, 90));
});

test.each(BACKENDS)('a %s index may be disposed as soon as createPool is called', async (backend) => {
  // The backends with ranks take several slices to copy.
  const long = prose(400_000);
  const index = await buildIndex(long, { backend });
  const neighbour = await buildIndex(text, { backend });
  const opening = open(index, { threads: 1 });
  index.dispose();
  expect(() => index.extract()).toThrow(failure('DISPOSED'));
  const pool = await opening;
  expectSameBytes(await pool.extract(), long);
  expect(await pool.countFactors(0, 9000, { strategy: 'index' })).toBe(factorize(long.subarray(0, 9000)).count);
  expectSameBytes(neighbour.extract(), text);
});

test.each([
  ['short and empty', (i) => i % 40],
  ['short, and a few long', (i) => (i % 500 === 7 ? 9000 : 70)],
])('a batch of answers that are %s comes in order, each in a buffer of its own', async (_, lengthOf) => {
  const pool = await open(await buildIndex(text), { threads: 3 });
  const many = Array.from({ length: 3000 }, (_, i) => ({ start: 11 * i, end: 11 * i + lengthOf(i) }));
  const answers = await pool.batch('extract', many);
  deepStrictEqual(
    answers,
    many.map(({ start, end }) => text.slice(start, end)),
  );
  expect(answers.filter((bytes) => bytes.buffer.byteLength !== bytes.length)).toEqual([]);
});

test('requests that take no more than their share still answer a whole batch', async () => {
  const index = await buildIndex(prose(1_000_000));
  const pool = await open(index, { threads: 1 });
  // Each of these outlasts a request's time slice, and there are more of them than requests.
  const slow = Array.from({ length: 9 }, (_, i) => ({ start: 1000 * i, end: index.length }));
  expect(await pool.batch('countFactors', slow, { strategy: 'index' })).toEqual(
    slow.map(({ start, end }) => index.countFactors(start, end)),
  );
  expect(pool.pending).toBe(0);
});

test('bad arguments reject with the index’s own codes, and the pool goes on', async () => {
  const index = await buildIndex('babac');
  const pool = await open(index, { threads: 1 });
  await expect(pool.factorize(0, 6)).rejects.toThrow(failure('INVALID_RANGE'));
  await expect(pool.compress(0, 5, { scheme: 'zip' })).rejects.toThrow(failure('INVALID_OPTION'));
  for (const method of ['save', undefined])
    await expect(pool.batch(method, [])).rejects.toThrow(failure('INVALID_OPTION'));
  for (const bad of [[[0, 5]], [null], 'all', [{ start: 0, end: 9 }]]) {
    await expect(pool.batch('extract', bad)).rejects.toThrow(failure('INVALID_RANGE'));
  }
  for (const threads of [0, 1.5, 129])
    await expect(createPool(index, { threads })).rejects.toThrow(failure('INVALID_OPTION'));
  await expect(createPool({})).rejects.toThrow(failure('INVALID_INPUT'));
  index.dispose();
  await expect(createPool(index)).rejects.toThrow(failure('DISPOSED'));
  expect(await pool.countFactors()).toBe(4);
});

test('awaiting ready keeps the queue within maxPending', async () => {
  const pool = await open(await buildIndex(text), { threads: 2, maxPending: 5 });
  const answers = [];
  let most = 0;
  for (const { start, end } of ranges) {
    await pool.ready();
    answers.push(pool.extract(start, end));
    most = Math.max(most, pool.pending);
  }
  expect(most).toBe(5);
  expect((await Promise.all(answers)).map((bytes) => bytes.length)).toEqual(
    ranges.map(({ start, end }) => end - start),
  );
});

test('close lets pending queries finish, then refuses more', async () => {
  const index = await buildIndex(text);
  const pool = await open(index, { threads: 1 });
  const pending = pool.batch('countFactors', ranges);
  await Promise.all([pool.close(), pool[Symbol.asyncDispose]()]);
  expect(await pending).toEqual(ranges.map(({ start, end }) => index.countFactors(start, end)));
  await expect(pool.extract()).rejects.toThrow(failure('DISPOSED'));
});

test('a thread’s death fails only the query that it was running', async () => {
  const index = await buildIndex(prose(2_000_000));
  const started = once(process, 'worker');
  const pool = await open(index, { threads: 2 });
  const [worker] = await started;
  const queries = Array.from({ length: 6 }, () => pool.countFactors(0, index.length, { strategy: 'index' }));
  const outcomes = Promise.allSettled(queries);
  await worker.terminate();
  const counts = (await outcomes).filter(({ status }) => status === 'fulfilled').map(({ value }) => value);
  expect(counts).toEqual(Array(5).fill(index.countFactors()));
  expect(await pool.batch('countFactors', ranges)).toEqual(
    ranges.map(({ start, end }) => index.countFactors(start, end)),
  );
});

test('all threads read one copy of the index, and an idle pool lets the process end', async () => {
  const copies = await inChild(async ({ buildIndex, createPool, texts, wasmBytes }) => {
    async function growth(index) {
      await wasmBytes();
      const before = process.memoryUsage.rss();
      const pool = await createPool(index, { threads: 4 });
      const spread = Array.from({ length: 4000 }, (_, i) => Math.floor((i * index.length) / 4001));
      await pool.batch(
        'countFactors',
        spread.map((start) => ({ start, end: start + 50 })),
        { strategy: 'index' },
      );
      return process.memoryUsage.rss() - before;
    }
    const large = await buildIndex(texts.periodic(12e6, 'abc'), { backend: 'suffix-tree' });
    const threadsAlone = await growth(await buildIndex(texts.prose(300_000)));
    return ((await growth(large)) - threadsAlone) / large.byteLength;
  });
  expect(copies).toBeGreaterThan(0.5);
  expect(copies).toBeLessThan(1.5);
});

test('200 producers that each await ready keep the queue within maxPending', async () => {
  const pool = await open(await buildIndex(text), { threads: 2, maxPending: 4 });
  let most = 0;
  async function produce({ start, end }) {
    for (let round = 0; round < 2; round++) {
      await pool.ready();
      const answer = pool.extract(start, end);
      most = Math.max(most, pool.pending);
      expect((await answer).length).toBe(end - start);
    }
  }
  await Promise.all(ranges.map(produce));
  expect(most).toBe(4);
  // Nor do producers that then ask nothing keep their room.
  await Promise.all(ranges.map(() => pool.ready()));
});

test.each(BACKENDS)('a pool searches and finds lines as its %s index does', async (backend) => {
  const lines = text.map((byte, i) => ((i % 3000) % 71 === 0 ? 10 : byte));
  const index = await buildIndex(lines, { backend, keepText: false });
  const pool = await open(index, { threads: 2 });
  const calls = ranges.slice(0, 20).flatMap(({ start }, i) => {
    const pattern = lines.subarray(start, start + 1 + i * i);
    return [
      ['countMatches', pattern],
      ['findMatches', pattern, { start: 999, end: 95_000, limit: 50 }],
      ['countLines'],
      ['line', 1 + 70 * i],
      ['lineAt', i === 0 ? lines.length : start],
      ['countFactors', start, start + 5000],
    ];
  });
  const answers = await Promise.all(calls.map(([method, ...args]) => pool[method](...args)));
  expect(answers).toEqual(calls.map(([method, ...args]) => index[method](...args)));
  expect(answers[0]).toBeGreaterThan(0);
});

test('a search rejects as the index does, and takes its pattern as it was at the call', async () => {
  const index = await buildIndex('one\ntwo\n');
  const pool = await open(index, { threads: 1 });
  const calls = [
    ['countMatches', ''],
    ['findMatches', 'o', { limit: -1 }],
    ['line', 4],
    ['line', open],
    ['lineAt', 9],
  ];
  for (const [method, ...args] of calls) {
    const { code, message } = await (async () => index[method](...args))().catch((error) => error);
    await expect(pool[method](...args)).rejects.toMatchObject({ name: 'LzsliceError', code, message });
  }
  const pattern = Buffer.from('o');
  const counts = Promise.all([pool.countMatches(pattern), pool.countMatches(pattern)]);
  pattern.fill('x');
  expect(await counts).toEqual([2, 2]);
});

test.each(['grammar', 'cdawg'])('a pool on a %s index writes zstd frames and deltas', async (backend) => {
  const index = await buildIndex(text, { backend });
  const pool = await open(index, { threads: 2 });
  const base = { start: 0, end: 6000 };
  const some = ranges.slice(0, 30);
  for (const options of [{ format: 'zstd' }, { format: 'zstd', base }]) {
    const frames = await pool.batch('compress', some, options);
    deepStrictEqual(
      frames,
      some.map(({ start, end }) => index.compress(start, end, options)),
    );
  }
  const delta = await pool.compress(6000, text.length, { format: 'zstd', base });
  expectSameBytes(decompress(delta, { base: text.subarray(0, 6000) }), text.subarray(6000));
  await expect(pool.compress(0, 9, { base })).rejects.toThrow(failure('INVALID_OPTION'));
  const beyond = { format: 'zstd', base: { start: 0, end: text.length + 1 } };
  await expect(pool.batch('compress', some, beyond)).rejects.toThrow(failure('INVALID_RANGE'));
});

test('a pool takes the splay strategy, in every scheme', async () => {
  const index = await buildIndex(text, { backend: 'cdawg' });
  const pool = await open(index, { threads: 1 });
  for (const scheme of SCHEMES) {
    const options = { scheme, strategy: 'splay' };
    expect(await pool.factorize(5, 9000, options)).toEqual(index.factorize(5, 9000, { scheme, strategy: 'scan' }));
  }
});

test('a pool holds one version of an edited text, whatever becomes of the others', async () => {
  const original = await buildIndex(text);
  const edited = await original.replace(500, 90_000, 'one\ntwo\n').append(text);
  const editedText = join(text.subarray(0, 500), utf8('one\ntwo\n'), text.subarray(90_000), text);
  const versions = [
    [original, text],
    [edited, editedText],
    [edited.slice(400, 600), editedText.subarray(400, 600)],
    [edited.slice(7, 7), utf8('')],
  ];
  const opened = await Promise.all(versions.map(([index]) => open(index, { threads: 1 })));
  edited.replace(0, 100_000, 'later');
  for (const [index] of versions) index.dispose();
  for (const [i, [, bytes]] of versions.entries()) {
    const [pool, fresh] = [opened[i], await buildIndex(bytes)];
    expectSameBytes(await pool.extract(), bytes);
    for (const [method, ...args] of [
      ['countFactors', 0, bytes.length, { strategy: 'index' }],
      ['countMatches', text.subarray(100, 450)],
      ['findMatches', 'two\n'],
      ['lineAt', bytes.length],
    ]) {
      expect(await pool[method](...args)).toEqual(fresh[method](...args));
    }
  }
});
