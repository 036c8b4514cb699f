// The work of one slice of an asynchronous query is bounded, however long the range. The debug kernels count it.

import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { countFactorsInSlices } from '../../src/api/in-slices.ts';
import { buildIndex } from '../../src/index.ts';
import { grammarModule } from '../../src/wasm/kernels.ts';
import { afterEachPause } from '../support/pauses.js';
import { SCHEMES } from '../support/reference.js';
import { randomBytes } from '../support/texts.js';

let index;
beforeAll(async () => {
  index = await buildIndex(randomBytes(3 * 2 ** 20));
});

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test.each(SCHEMES)('no slice of %s rehashes a whole dictionary', async (scheme) => {
  const take = vi.spyOn(grammarModule.workspaces, 'take');
  const steps = [];
  afterEachPause(() => steps.push(take.mock.results[0].value.exports.takeSteps()));
  const count = await countFactorsInSlices(index, { start: 0, end: index.length, scheme, strategy: 'auto' });
  // The tables last grew when they held over half a million entries, and rehashing takes a step for each.
  expect(count).toBeGreaterThan(2 ** 19);
  // The first count includes the workspace's earlier jobs.
  const most = Math.max(...steps.slice(1));
  expect(most).toBeGreaterThan(2 ** 15);
  expect(most).toBeLessThan(2 ** 18);
});

test('no slice of LZ78 rehashes all of its long entries', async () => {
  let [shorter, fibonacci] = [await buildIndex('a'), await buildIndex('ab')];
  while (fibonacci.length < 2 ** 28) {
    [shorter, fibonacci] = [fibonacci, fibonacci.replace(fibonacci.length, fibonacci.length, shorter)];
  }
  const take = vi.spyOn(grammarModule.workspaces, 'take');
  const steps = [];
  afterEachPause(() => steps.push(take.mock.results[0].value.exports.takeSteps()));
  const query = { start: 0, end: 2 ** 28, scheme: 'lz78', strategy: 'auto' };
  // The trie of words last grew when it held 2^18 keys.
  expect(await countFactorsInSlices(fibonacci, query)).toBeGreaterThan(400_000);
  expect(Math.max(...steps.slice(1))).toBeLessThan(2 ** 17);
});
