// The calls on an index that pause. The clock is hurried, so that a pause follows every slice, and the pauses are counted.

import { deepStrictEqual } from 'node:assert';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { compressInSlices, countFactorsInSlices, factorizeInSlices, profileInSlices } from '../../src/api/in-slices.ts';
import { blockOf } from '../../src/api/text-index.ts';
import { buildIndex, decompress } from '../../src/index.ts';
import { grammarModule } from '../../src/wasm/kernels.ts';
import { expectSameBytes, expectSameFactors } from '../support/assertions.js';
import { afterEachPause } from '../support/pauses.js';
import { SCHEMES } from '../support/reference.js';
import { fibonacci, growingRuns, join, prose, randomBytes, revisions } from '../support/texts.js';

const MiB = 2 ** 20;

const queryOf = ({ length }, options) => ({ start: 7, end: length - 5, scheme: 'lzd', strategy: 'auto', ...options });

const CALLS = {
  factorize: (index, signal) => factorizeInSlices(index, queryOf(index), signal),
  countFactors: (index, signal) => countFactorsInSlices(index, queryOf(index), signal),
  compress: (index, signal) => compressInSlices(index, queryOf(index), signal),
  'compress to zstd': (index, signal) => compressInSlices(index, queryOf(index, { format: 'zstd' }), signal),
  saveStream: (index, signal) => buffer(index.saveStream({ signal })),
  'append of an index': async (index, signal) => (await head.append(index, { signal })).extract(),
  'a profile of short windows': (index, signal) =>
    profileInSlices(index, queryOf(index, { window: 5000, step: 4000 }), signal),
  'a profile of long windows': (index, signal) =>
    profileInSlices(index, queryOf(index, { window: 400_000, step: 700_000 }), signal),
};

const ordinary = prose(2 * MiB);
let index;
let head;
beforeAll(async () => {
  index = await buildIndex(ordinary);
  head = await buildIndex('a head');
});

let take;
let giveBack;
const heldWorkspaces = () => take.mock.calls.length - giveBack.mock.calls.length;
beforeEach(() => {
  take = vi.spyOn(grammarModule.workspaces, 'take');
  giveBack = vi.spyOn(grammarModule.workspaces, 'giveBack');
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

describe.each([
  // These two have enough factors for their tables to grow in slices, and the second does not compress.
  ['prose', () => ordinary],
  ['random bytes', () => randomBytes(0.6 * MiB)],
  ['revisions', () => revisions(MiB, 9000)],
  ['the Fibonacci word', () => fibonacci(MiB)],
  ['runs that make the trie give up', () => join(growingRuns(400, 16), prose(300_000))],
])('on %s', (_, make) => {
  let text;
  let edited;
  beforeAll(async () => {
    // A version whose store holds another, so that the copy must bring the right root.
    const whole = make();
    const first = await buildIndex(whole);
    edited = first.replace(100, 200, 'edit');
    text = edited.extract();
    first.countFactors(0, 1000);
  });

  test.each(SCHEMES)('%s gives what the synchronous queries do', async (scheme) => {
    const query = queryOf(edited, { scheme });
    const { start, end } = query;
    const expected = edited.factorize(start, end, { scheme, strategy: 'scan' });
    expectSameFactors(await factorizeInSlices(edited, query), expected);
    expect(await countFactorsInSlices(edited, query)).toBe(expected.count);
    const compressed = await compressInSlices(edited, query);
    expectSameBytes(compressed, edited.compress(start, end, { scheme }));
    expectSameBytes(decompress(compressed), text.subarray(start, end));
  });

  test.each([
    { start: 7 },
    { start: 500_000, base: { start: 3, end: 400_000 }, checksum: true },
    { start: 400_000, end: 400_000, base: { start: 0, end: 400_000 } },
  ])('a zstd frame with %j is that of the synchronous query', async (options) => {
    const query = queryOf(edited, { ...options, format: 'zstd' });
    expectSameBytes(await compressInSlices(edited, query), edited.compress(query.start, query.end, query));
  });
});

test.each([
  { window: 1, step: 1, end: 5000 },
  { window: 5000, step: 3001 },
  { window: 262_144, step: 300_000 },
  { window: 262_145, step: 500_000 },
  { window: 20_000, step: 400_000, strategy: 'splay' },
  { window: 3 * MiB, step: 1 },
])('a profile with %j is that of the synchronous query', async (options) => {
  const query = queryOf(index, options);
  expect(await profileInSlices(index, query)).toEqual(index.profile(query));
});

test('a short or empty range takes no workspace', async () => {
  for (const end of [7, 8, 200_000]) {
    expect(await countFactorsInSlices(index, queryOf(index, { end }))).toBe(
      index.countFactors(7, end, { scheme: 'lzd' }),
    );
  }
  expect(take).not.toHaveBeenCalled();
});

describe.each(Object.entries(CALLS))('%s', (_, call) => {
  test('pauses at least once for each 256 KiB, while other queries come and go', async () => {
    const expected = await call(index);
    let pauses = 0;
    afterEachPause(() => index.countFactors(pauses++, 3000));
    deepStrictEqual(await call(index), expected);
    expect(pauses).toBeGreaterThanOrEqual(8);
  });

  test.each([0, 1, 5])('stops at an abort after %i pauses, and gives its workspace back', async (limit) => {
    const controller = new AbortController();
    if (limit === 0) controller.abort('enough');
    let pauses = 0;
    afterEachPause(() => ++pauses === limit && controller.abort('enough'));
    await expect(call(index, controller.signal)).rejects.toBe('enough');
    // A stream fails at once, and its work ends when the pause does.
    await nextTurn();
    expect([pauses, heldWorkspaces()]).toEqual([limit, 0]);
  });
});

test.each(Object.keys(CALLS).filter((name) => name !== 'saveStream'))('%s outlives its index', async (name) => {
  const text = revisions(MiB, 50_000);
  const [kept, dropped] = [await buildIndex(text), await buildIndex(text)];
  const above = await buildIndex(prose(100_000));
  const answer = CALLS[name](dropped);
  for (const gone of [dropped, above]) gone.dispose();
  await buildIndex(prose(300_000, 2));
  deepStrictEqual(await answer, await CALLS[name](kept));
});

test('saveStream does no work until it is read, and none after it is cancelled', async () => {
  const run = vi.spyOn(blockOf(index), 'run');
  const reader = index.saveStream().getReader();
  await nextTurn();
  expect(run).not.toHaveBeenCalled();
  let pauses = 0;
  let cancelled;
  afterEachPause(() => {
    if (++pauses === 3) cancelled = reader.cancel();
  });
  expect(await reader.read()).toEqual({ done: true, value: undefined });
  await cancelled;
  expect([pauses, take.mock.calls.length > 0, heldWorkspaces()]).toEqual([3, true, 0]);
});

test('however many long queries run at once, eight hold a workspace', async () => {
  // No pause of this process, however long, may make a query seem lost.
  vi.useFakeTimers();
  let most = 0;
  afterEachPause(() => {
    most = Math.max(most, heldWorkspaces());
  });
  const counts = Array.from({ length: 12 }, () => countFactorsInSlices(index, queryOf(index, { end: 300_000 })));
  expect(await Promise.all(counts)).toEqual(Array(12).fill(index.countFactors(7, 300_000, { scheme: 'lzd' })));
  expect(most).toBe(8);
});
