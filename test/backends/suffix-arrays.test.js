// The ranks, LCP values and BWT runs that three backends are built from. A saved suffix tree holds the first two as
// plain arrays, so they can be checked whole, against their definitions, on texts too long for the naive reference.

import { expect, test } from 'vitest';
import { buildIndex, measure } from '../../src/index.ts';
import * as texts from '../support/texts.js';

const HEADER_BYTES = 20;

async function arraysOf(text) {
  const saved = (await buildIndex(text, { backend: 'suffix-tree' })).save();
  const bytes = 4 * (text.length + 1);
  const section = (offset) => new Uint32Array(saved.slice(offset, offset + bytes).buffer);
  return { ranks: section(HEADER_BYTES), lcp: section(HEADER_BYTES + Math.ceil(bytes / 64) * 64) };
}

/** What is wrong with the arrays, or nothing. */
async function faultIn(text) {
  const { ranks, lcp } = await arraysOf(text);
  const positions = new Int32Array(ranks.length).fill(-1);
  for (const [position, rank] of ranks.entries()) positions[rank] = position;
  if (positions.includes(-1) || positions[0] !== text.length) return 'the ranks are no permutation';
  let runs = 1;
  for (let position = 0, common = 0; position < text.length; position++, common = Math.max(0, common - 1)) {
    const lower = positions[ranks[position] - 1];
    const order = (text[lower] ?? -1) - text[position] || ranks[lower + 1] - ranks[position + 1];
    if (!(order < 0)) return `the suffix at ${position} is out of order`;
    while (position + common < text.length && text[position + common] === text[lower + common]) common++;
    if (lcp[ranks[position]] !== common) return `the suffix at ${position} has the wrong LCP`;
    runs += text[position - 1] === text[lower - 1] ? 0 : 1;
  }
  return (await measure(text)).bwtRuns === runs ? undefined : 'the runs are miscounted';
}

const shifted = (text, by) => text.map((byte) => byte + by);

test.each(
  Object.entries({
    'few phrases at every level': texts.fibonacci(600_000),
    'few phrases at the first level only': texts.prose(600_000),
    'too many phrases at the first level': texts.randomBytes(300_000),
    'too many phrases only once its start is read': texts.join(texts.randomBytes(200_000), texts.fibonacci(400_000)),
    'no phrase at all': new Uint8Array(300_000),
    'one phrase too long for the book': texts.join(
      texts.periodic(999, 'ba'),
      texts.periodic(9999, 'b'),
      texts.utf8('ab'),
    ),
    'long matches': texts.revisions(600_000, 2000),
    'long runs of the BWT with short matches': texts.join(
      ...Array.from({ length: 9000 }, (_, i) => texts.join(texts.utf8('a common start '), texts.randomBytes(6, 4, i))),
    ),
    'phrases that hold the byte 255': shifted(texts.thueMorse(100_000), 157),
    'exactly one block of the inverse': texts.revisions(2 ** 16 - 1, 500),
    'one position more': texts.revisions(2 ** 16, 500),
  }),
)('a text with %s', async (_, text) => {
  expect(await faultIn(text)).toBeUndefined();
});

test('repetitive texts with every kind of start and end, at both ends of the alphabet', async () => {
  const next = texts.randomInts(3);
  for (let seed = 0; seed < 600; seed++) {
    const edge = () => texts.periodic(next(40), next(3));
    const middle = texts.periodic(next(4 << next(11)), texts.randomBytes(1 + next(30), 3, seed));
    for (let edits = next(4); edits > 0; edits--) middle[next(middle.length)] = next(3);
    expect(
      await faultIn(shifted(texts.join(edge(), middle, edge()), 253 * (seed % 2))),
      `seed ${seed}`,
    ).toBeUndefined();
  }
});
