// `phrases` takes linear time, and sorts only the digest of a repetitive text, by counting steps.

import { expect, test, vi } from 'vitest';
import { phrases } from '../../src/index.js';
import { phrasesModule } from '../../src/wasm/phrases.js';
import { farSources, patchwork } from '../phrases/texts.js';
import { fibonacci, growingRuns, periodic, prose, randomBytes, revisions } from '../support/texts.js';

function stepsPerByte(text) {
  const machine = phrasesModule.workspaces.take();
  vi.spyOn(phrasesModule.workspaces, 'use').mockImplementationOnce((job) => job(machine));
  phrases(text);
  return machine.exports.takeSteps() / text.length;
}

test.each(
  Object.entries({
    fibonacci,
    'one byte': (length) => periodic(length, 'a'),
    'a short period': (length) => periodic(length, randomBytes(70)),
    'growing runs': (length) => growingRuns(Math.floor(Math.sqrt(length)), 2),
    noise: (length) => randomBytes(length),
    prose,
    patchwork: (length) => patchwork(length, 4, 2000, 1),
    'far sources': (length) => farSources(Math.floor(length / 200)),
  }),
)('%s takes at most 5 steps a byte', (_, make) => {
  for (const length of [1 << 14, 1 << 21]) {
    const text = make(length);
    const steps = stepsPerByte(text);
    expect(steps).toBeGreaterThan(0.1);
    expect(steps).toBeLessThan(5);
  }
});

test('revisions take little more than one pass, since their suffixes are not sorted', () => {
  const text = revisions(1 << 21, 20_000);
  expect(stepsPerByte(text)).toBeLessThan(1.5);
  expect(stepsPerByte(prose(1 << 21))).toBeGreaterThan(2);
});
