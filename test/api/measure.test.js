import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure } from '../../src/index.ts';
import { naiveMeasures } from '../support/reference.js';
import * as texts from '../support/texts.js';

test('measures the paper’s example', async () => {
  expect(await measure('babac')).toEqual({
    length: 5,
    alphabetSize: 3,
    cdawgEdges: 6,
    bwtRuns: 4,
    lz77Factors: 4,
    lz78Factors: 4,
    substringComplexity: 3,
  });
});

test('agrees with the definitions on arbitrary texts', async () => {
  const anyText = fc.constantFrom(0, 1, 3, 255).chain((max) => fc.uint8Array({ max, maxLength: 60, size: 'max' }));
  const property = fc.asyncProperty(anyText, async (text) => {
    expect(await measure(text)).toEqual(naiveMeasures(text));
  });
  await fc.assert(property, { seed: 77, numRuns: 300, examples: [[new Uint8Array()], [texts.fibonacci(233)]] });
});

test('measures a run that spans several slices of work', async () => {
  const length = (1200 * 1201) / 2;
  expect(await measure(new Uint8Array(length))).toEqual({
    length,
    alphabetSize: 1,
    cdawgEdges: 2 * length,
    bwtRuns: 2,
    lz77Factors: 2,
    lz78Factors: 1200,
    substringComplexity: 1,
  });
});
