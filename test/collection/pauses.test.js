// Changes that work on a whole segment leave the event loop its turns.

import { afterEach, expect, test, vi } from 'vitest';
import { buildIndex } from '../../src/index.ts';
import { afterEachPause } from '../support/pauses.js';
import { prose } from '../support/texts.js';
import { contentsOf, inMemory, text } from './support.js';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test('reclaim saves a whole segment that it has cut in as many slices as saveStream does, and can be aborted there', async () => {
  const kept = prose(3_000_000);
  const { collection } = await inMemory({ removed: 'gone '.repeat(100), kept }, { threads: 1, paged: false });
  await collection.remove('removed');
  const edited = (await buildIndex(kept)).slice(1);
  let pauses = 0;
  let slices;
  let controller;
  afterEachPause(() => ++pauses === slices && controller?.abort());
  await new Response(edited.saveStream()).arrayBuffer();
  [slices, pauses, controller] = [pauses, 0, new AbortController()];
  expect(slices).toBeGreaterThan(50);
  await expect(collection.reclaim({ signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' });
  await collection.reclaim();
  expect(await contentsOf(collection)).toEqual({ kept: text(kept) });
});

test('a paged segment is written, loaded and read with a pause for each page, and can be aborted there', async () => {
  const source = prose(3_000_000);
  const pages = Math.floor(source.length / (2048 * 256));
  const { collection, open } = await inMemory({ source }, { threads: 1, paged: false });
  for (const call of [
    (signal) => collection.reclaim({ paged: true, signal }),
    async (signal) => (await open()).extract('source', 0, 1_000_000, { signal }),
    async (signal) => (await open()).search('absent', { signal }).next(),
  ]) {
    const controller = new AbortController();
    let pauses = 0;
    afterEachPause(() => ++pauses === pages && controller.abort());
    await expect(call(controller.signal)).rejects.toMatchObject({ name: 'AbortError' });
    vi.unstubAllGlobals();
    await call();
  }
});
