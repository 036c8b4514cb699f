// The published answers on the real corpora. CORPORA names their folder, as docs/internals/measurements.md describes it.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildIndex, factorize, loadIndex, measure } from '../../src/index.ts';
import vectors from '../fixtures/corpora-vectors.json';
import { BACKENDS, expectSameBytes, expectSameFactors } from '../support/assertions.js';
import { inChild, MiB } from '../support/child.js';
import { naiveFactorize, SCHEMES } from '../support/reference.js';
import * as texts from '../support/texts.js';

const STRATEGIES = ['index', 'splay', 'scan', 'auto'];

function corpus(name) {
  if (name === 'fib') return texts.fibonacci(2 ** 25);
  if (!process.env.CORPORA) throw new Error('set CORPORA to the folder of the corpora');
  return readFileSync(join(process.env.CORPORA, name));
}

describe.each([...new Set(vectors.map((vector) => vector.corpus))])('%s', (name) => {
  test.each(BACKENDS)('matches every vector on %s, under every strategy', async (backend) => {
    const index = await buildIndex(corpus(name), { backend, keepText: false });
    for (const { start, end, scheme, count, sha256 } of vectors.filter((vector) => vector.corpus === name)) {
      for (const strategy of STRATEGIES) {
        const { left, right } = index.factorize(start, end, { scheme, strategy });
        expect([left.length, createHash('sha256').update(left).update(right).digest('hex')]).toEqual([count, sha256]);
      }
    }
    index.dispose();
  });
});

test.each(['genomes', 'trees', 'logs'])(
  '%s factorizes as the naive reference does, under every strategy',
  async (name) => {
    const text = corpus(name);
    const index = await buildIndex(text);
    for (const scheme of SCHEMES) {
      const [start, end] = [text.length - 20_000, text.length - 1000];
      const expected = naiveFactorize(text.subarray(start, end), scheme);
      const long = factorize(text.subarray(-4 * MiB), { scheme });
      for (const strategy of STRATEGIES) {
        expectSameFactors(index.factorize(start, end, { scheme, strategy }), expected);
        expectSameFactors(index.factorize(text.length - 4 * MiB, text.length, { scheme, strategy }), long);
      }
    }
    index.dispose();
  },
);

test.each([
  ['english', 97, 24_561_061, 11_757_930, 2_702_669, 3_489_444, 1_447_042.67],
  ['sources', 191, 12_869_248, 6_177_091, 1_728_196, 3_342_984, 844_832.71],
  ['dna', 5, 28_850_067, 14_199_233, 1_784_317, 3_073_933, 1_272_677.47],
  ['versions', 109, 101_137, 46_436, 17_483, 1_636_918, 7682],
  ['fib', 2, 114, 21, 36, 106_273, 2],
])('%s has the published measures', async (name, ...expected) => {
  expect(Object.values(await measure(corpus(name)))).toEqual([
    2 ** 25,
    ...expected.map((value) => expect.closeTo(value, 1)),
  ]);
});

test.each(BACKENDS)('%s answers on 128 MiB of ordinary text, where addresses pass 2 GiB', async (backend) => {
  const text = texts.join(...['english', 'sources', 'dna', 'versions'].map(corpus));
  const built = await buildIndex(text, { backend, keepText: false });
  const index = await loadIndex(built.saveStream());
  built.dispose();
  for (let end = 2 ** 24; end <= text.length; end += 2 ** 24) {
    const slice = text.subarray(end - 200_000, Math.min(text.length, end + 100_000));
    const range = [end - 200_000, end - 200_000 + slice.length];
    expectSameBytes(index.extract(...range), slice);
    for (const scheme of SCHEMES) {
      expectSameFactors(index.factorize(...range, { scheme, strategy: 'index' }), factorize(slice, { scheme }));
    }
  }
  index.dispose();
});

test('versions, 65 times over, streams into a small grammar that is right past 2^31', async () => {
  const [peak, length, same] = await inChild(async ({ buildIndex, factorize, readFile }) => {
    const text = await readFile(`${process.env.CORPORA}/versions`);
    async function* copies() {
      for (let offset = 0; offset < 65 * text.length; offset += 65_536)
        yield text.subarray(offset % text.length).subarray(0, 65_536);
    }
    const index = await buildIndex(copies());
    const peak = process.resourceUsage().maxRSS * 1024;
    const slice = Buffer.concat([text.subarray(-70_000), text.subarray(0, 300_000)]);
    const range = [2 ** 31 - 70_000, 2 ** 31 + 300_000];
    const same = [slice.equals(index.extract(...range))];
    for (const scheme of ['lz78', 'lzd', 'lzd-classic', 'lzmw']) {
      const expected = factorize(slice, { scheme });
      for (const strategy of ['index', 'scan', 'auto']) {
        const { left, right } = index.factorize(...range, { scheme, strategy });
        same.push(`${left} ${right}` === `${expected.left} ${expected.right}`);
      }
    }
    return [peak, index.length, same];
  });
  expect(peak).toBeLessThan(512 * MiB);
  expect([length, same]).toEqual([65 * 2 ** 25, Array(13).fill(true)]);
});
