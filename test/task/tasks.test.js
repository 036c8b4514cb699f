import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { buildIndex, compress, decompress, loadIndex, measure } from '../../src/index.ts';
import { BACKENDS, expectSameBytes } from '../support/assertions.js';
import { prose, revisions, utf8 } from '../support/texts.js';

const text = revisions(600_000, 20_000);
const TASKS = [
  ...BACKENDS.map((backend) => [backend, (options) => buildIndex(text, { backend, keepText: true, ...options })]),
  ['measure', (options) => measure(text, options)],
];

async function phasesOf(start) {
  const phases = new Map();
  await start({ onProgress: ({ phase, ...step }) => phases.set(phase, [...(phases.get(phase) ?? []), step]) });
  return phases;
}

describe.each(TASKS)('%s', (_, start) => {
  test('reports progress that rises to its total in each phase', async () => {
    const phases = await phasesOf(start);
    expect(phases.size).toBeGreaterThan(2);
    for (const steps of phases.values()) {
      const done = steps.map((step) => step.done);
      expect(done).toEqual(done.toSorted((a, b) => a - b));
      expect(steps.at(-1)).toEqual({ done: text.length, total: text.length });
    }
  });

  test('stops at once when aborted in any phase, with the signal’s reason', async () => {
    for (const target of (await phasesOf(start)).keys()) {
      const controller = new AbortController();
      let late = 0;
      function onProgress({ phase }) {
        if (controller.signal.aborted) late++;
        if (phase === target) controller.abort(target);
      }
      await expect(start({ signal: controller.signal, onProgress })).rejects.toBe(target);
      expect(late).toBe(0);
    }
  });

  test('rejects with the error of a callback that throws, and works afterwards', async () => {
    const error = new Error('from the callback');
    let calls = 0;
    function onProgress() {
      if (++calls === 5) throw error;
    }
    await expect(start({ onProgress })).rejects.toBe(error);
    expect((await start({})).length).toBe(text.length);
  });
});

test('a task that is already aborted does not start, and closes its source', async () => {
  const signal = AbortSignal.abort('no');
  const saved = (await buildIndex('babac')).save();
  for (const task of [buildIndex, measure, loadIndex]) await expect(task(saved, { signal })).rejects.toBe('no');
  const stream = Readable.from([saved]);
  await expect(buildIndex(stream, { signal })).rejects.toBe('no');
  expect(stream.destroyed).toBe(true);
});

test('a load can be aborted midway', async () => {
  const saved = (await buildIndex(text, { backend: 'suffix-tree' })).save();
  const controller = new AbortController();
  async function* source() {
    yield saved.subarray(0, 2_000_000);
    controller.abort('enough');
    yield saved.subarray(2_000_000);
  }
  await expect(loadIndex(source(), { signal: controller.signal })).rejects.toBe('enough');
});

test('a finished task leaves no listener on its signal', async () => {
  const { signal } = new AbortController();
  await buildIndex(new Blob([text, text, text]).stream(), { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a stream of unknown length reports no total', async () => {
  const phases = await phasesOf((options) => buildIndex(new Blob([text]).stream(), options));
  expect(phases.get('reading').at(-1)).toStrictEqual({ done: text.length });
});

test.each(BACKENDS)('a progress callback of a %s build may query, build and dispose', async (backend) => {
  const other = await buildIndex('babac');
  const nested = [];
  function onProgress() {
    expect(other.countFactors()).toBe(4);
    expect(decompress(compress('nested'.repeat(9)))).toEqual(utf8('nested'.repeat(9)));
    nested.push(buildIndex('inner').then((index) => index.dispose()));
  }
  expectSameBytes((await buildIndex(text, { backend, onProgress })).extract(), text);
  await Promise.all(nested);
});

test('builds that run at the same time do not mix', async () => {
  const inputs = Array.from({ length: 40 }, (_, i) => prose(i < 4 ? 400_000 : 100 * i, i));
  const indexes = await Promise.all(inputs.map((input, i) => buildIndex(input, { backend: BACKENDS[i % 4] })));
  for (const [i, index] of indexes.entries()) expectSameBytes(index.extract(), inputs[i]);
});

test('a build that waits for its turn can be aborted, and frees its place', async () => {
  const running = Array.from({ length: 8 }, () => buildIndex(text));
  const controller = new AbortController();
  const waiting = Array.from({ length: 9 }, () => buildIndex('x', { signal: controller.signal }));
  setImmediate(() => controller.abort('tired'));
  expect((await Promise.allSettled(waiting)).map((outcome) => outcome.reason)).toEqual(Array(9).fill('tired'));
  await Promise.all(running);
  expect((await buildIndex('babac')).countFactors()).toBe(4);
});

test.each(BACKENDS)('a long %s build lets timers run', async (backend) => {
  let ticks = 0;
  const timer = setInterval(() => ticks++);
  await buildIndex(revisions(backend === 'grammar' ? 30e6 : 3e6, 20_000), { backend });
  clearInterval(timer);
  expect(ticks).toBeGreaterThan(1);
});
