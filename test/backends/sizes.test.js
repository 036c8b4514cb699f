import { expect, test } from 'vitest';
import { buildIndex, measure } from '../../src/index.ts';
import { BACKENDS, expectSameBytes } from '../support/assertions.js';
import * as texts from '../support/texts.js';

const size = async (text, options) => (await buildIndex(text, options)).byteLength;

test.each([
  ['cdawg', 4096],
  ['rlbwt', 16_384],
  ['grammar', 4096],
])('%s holds 4 MiB of the Fibonacci word in under %i bytes', async (backend, bytes) => {
  expect(await size(texts.fibonacci(2 ** 22), { backend, keepText: false })).toBeLessThan(bytes);
});

test('each compressed backend stays within a constant of its measure', async () => {
  const text = texts.revisions(2 ** 21, 5000);
  const { length, cdawgEdges, bwtRuns, substringComplexity } = await measure(text);
  const bare = (backend) => size(text, { backend, keepText: false });
  expect(await bare('cdawg')).toBeLessThan(18 * cdawgEdges);
  expect(await bare('rlbwt')).toBeLessThan(32 * bwtRuns * Math.log2(length / bwtRuns));
  expect(await bare('grammar')).toBeLessThan(8 * substringComplexity * Math.log2(length / substringComplexity));
});

test('by default the backend is the grammar, and the text is kept only if it is no larger than the index', async () => {
  const [random, repetitive] = [texts.randomBytes(64_000), texts.fibonacci(64_000)];
  expect((await buildIndex(random)).backend).toBe('grammar');
  expect(await size(random)).toBe((await size(random, { keepText: false })) + 64_000);
  expect(await size(repetitive)).toBe((await size(repetitive, { keepText: true })) - 64_000);
});

test.each(BACKENDS)('%s builds the same bytes whatever its workspace held before', async (backend) => {
  const text = texts.join(texts.prose(30_000), texts.padded(30_000, 900));
  const first = (await buildIndex(text, { backend })).save();
  for (const other of BACKENDS) await buildIndex(texts.randomBytes(40_000), { backend: other });
  expectSameBytes((await buildIndex(text, { backend })).save(), first);
});
