// The grammar's one LCE routine, both ways and across two roots, against a comparison byte by byte.

import { beforeAll, describe, expect, test } from 'vitest';
import { blockOf } from '../../src/api/text-index.ts';
import { buildIndex } from '../../src/index.ts';
import { runNow } from '../../src/task/work.ts';
import { copyBlock } from '../../src/wasm/copy-block.ts';
import { compileKernels } from '../structures/harness.js';
import { join, randomInts, utf8 } from '../support/texts.js';
import { grown, KINDS } from './texts.js';

let newMachine;
beforeAll(async () => {
  newMachine = await compileKernels('lce');
});

/** For two versions of one store. */
function comparerOf(first, second) {
  const [block, other] = [first, second].map(blockOf);
  const machine = newMachine();
  const kernels = machine.exports;
  const index = kernels.allocate(BigInt(block.size));
  runNow(copyBlock(block, () => machine.bytes(index, block.size)));
  const comparer = kernels.comparerOpen(index, block.root, other.root);
  return (a, b, limit, backward) => {
    kernels.takeSteps();
    const length = (backward ? kernels.commonSuffix : kernels.commonPrefix)(comparer, a, b, limit) >>> 0;
    return { length, difference: kernels.difference(comparer), steps: kernels.takeSteps() };
  };
}

function naiveCompare(first, second, a, b, limit, backward) {
  for (let length = 0; length < limit; length++) {
    const offset = backward ? -1 - length : length;
    const difference = first[a + offset] - second[b + offset];
    if (difference !== 0) return { length, difference };
  }
  return { length: limit };
}

describe.each(Object.entries(KINDS))('on %s', (_, make) => {
  test.each(['one text', 'two versions'])('comparisons in %s agree with the bytes, both ways', async (which) => {
    const next = randomInts(1);
    const part = make(40_000, 1);
    const text = join(part, utf8('!'), part);
    const index = await buildIndex(text);
    const isSame = which === 'one text';
    const other = isSame ? text : join(text.subarray(7, 30_000), utf8('edit'), text.subarray(30_001));
    const compare = comparerOf(index, isSame ? index : index.replace(30_000, 30_001, 'edit').slice(7));
    let longest = 0;
    for (let i = 0; i < 1500; i++) {
      const a = [0, text.length, next(text.length), next(text.length)][next(4)];
      const shift = [0, -7, -4, 40_001, -40_001, 39_997, -40_008, next(9), next(80_000) - 40_000][next(9)];
      const b = Math.max(0, Math.min(other.length, a + shift));
      const backward = next(2) === 1;
      const most = backward ? Math.min(a, b) : Math.min(text.length - a, other.length - b);
      const limit = next(3) > 0 ? most : Math.min(most, next(300));
      const expected = naiveCompare(text, other, a, b, limit, backward);
      expect(compare(a, b, limit, backward), `${[a, b, limit, backward]}`).toMatchObject(expected);
      if (a !== b) longest = Math.max(longest, expected.length);
    }
    expect(longest).toBeGreaterThan(20_000);
  });

  test('a comparison across two versions takes O(lg n) steps, up to 4 GiB', async () => {
    const small = await buildIndex(make(2 ** 18, 1));
    const totals = [small, grown(small, 2 ** 32 - 3)].map((index) => {
      const middle = Math.floor(index.length / 2);
      const changed = Uint8Array.of(index.extract(middle, middle + 1)[0] ^ 1);
      // Shifted by a byte, with one byte changed.
      const compare = comparerOf(index, index.replace(middle, middle + 1, changed).replace(0, 0, '>'));
      const next = randomInts(3);
      let sum = 0;
      for (let i = 0; i < 200; i++) {
        const at = Math.floor((next(2 ** 18) / 2 ** 18) * index.length);
        const backward = i % 2 === 1;
        const limit = backward ? at : index.length - at;
        const { length, steps } = compare(at, at + 1, limit, backward);
        const toChange = backward ? at - middle - 1 : middle - at;
        expect(length).toBe(toChange < 0 ? limit : toChange);
        sum += steps;
      }
      expect(sum / 200).toBeLessThan(16 * Math.log2(index.length));
      return sum;
    });
    expect(totals[1]).toBeLessThan(4 * totals[0]);
  });
});
