import { expect, test } from 'vitest';
import { buildIndex } from '../../src/index.ts';
import { BACKENDS, expectSameBytes } from '../support/assertions.js';
import { inChild, MiB } from '../support/child.js';
import { prose, randomInts } from '../support/texts.js';

test('indexes stay right while their neighbours come and go', async () => {
  const next = randomInts(3);
  const live = [];
  for (let i = 0; i < 300; i++) {
    const text = prose(next(i % 50 ? 3000 : 300_000), i);
    live.push({ text, index: await buildIndex(text, { backend: BACKENDS[i % 4], keepText: false }) });
    if (i % 20 < 19) continue;
    while (live.length > 4) live.splice(next(live.length), 1)[0].index.dispose();
    for (const { text, index } of live) expectSameBytes(index.factorize().decode(), text);
  }
});

test('10,000 small indexes live at once in a few megabytes', async () => {
  const [bytes, wrong] = await inChild(async ({ buildIndex, wasmBytes }) => {
    const indexes = await Promise.all(Array.from({ length: 10_000 }, (_, i) => buildIndex(`text ${i}`)));
    return [await wasmBytes(), indexes.filter((index, i) => `${Buffer.from(index.extract())}` !== `text ${i}`).length];
  });
  expect(wrong).toBe(0);
  expect(bytes).toBeLessThan(8 * MiB);
});

test('100,000 queries leave memory flat', async () => {
  const [early, late] = await inChild(async ({ buildIndex, texts, wasmBytes }) => {
    const index = await buildIndex(texts.revisions(200_000, 5000));
    const methods = ['factorize', 'countFactors', 'compress', 'extract'];
    async function usedAfter(count) {
      for (let i = 0; i < count; i++) index[methods[i % 4]](i, i + 100, { strategy: i % 3 ? 'auto' : 'index' });
      return (await wasmBytes()) + process.memoryUsage().heapUsed;
    }
    return [await usedAfter(1000), await usedAfter(100_000)];
  });
  expect(late - early).toBeLessThan(MiB);
});

test('10,000 builds leave memory flat, whether their indexes are disposed or dropped', async () => {
  const [early, disposed, dropped] = await inChild(async ({ buildIndex, texts, wasmBytes }) => {
    const text = texts.prose(2000);
    async function usedAfter(count, dispose) {
      for (let i = 0; i < count; i++) {
        const index = await buildIndex(text, { keepText: true });
        if (dispose) index.dispose();
      }
      return (await wasmBytes()) + process.memoryUsage().heapUsed;
    }
    return [await usedAfter(100, true), await usedAfter(10_000, true), await usedAfter(10_000, false)];
  });
  // The dropped indexes add up to 50 MB.
  expect(disposed - early).toBeLessThan(MiB);
  expect(dropped - early).toBeLessThan(10 * MiB);
});

test('a large index, its workspace, and a failed build all give their memory back', async () => {
  const [held, after] = await inChild(async ({ buildIndex, texts, wasmBytes, sleep }) => {
    async function* failing() {
      yield texts.prose(20e6);
      throw new Error('cut off');
    }
    await buildIndex(failing(), { backend: 'cdawg' }).catch(() => {});
    const indexes = [await buildIndex(texts.prose(3e6), { backend: 'suffix-tree' })];
    await sleep(1100);
    const held = (await wasmBytes()) / indexes.pop().byteLength;
    return [held, await wasmBytes()];
  });
  expect(held).toBeLessThan(1.1);
  expect(after).toBeLessThan(MiB);
});

test('loading never holds two copies of a structure, so an index that could be built also loads', async () => {
  const ratios = await inChild(async ({ buildIndex, loadIndex, wasmBytes, sleep }) => {
    const ratios = [];
    for (const backend of ['cdawg', 'suffix-tree']) {
      // At these lengths, the structure's block has little room to spare when its last piece arrives.
      const saved = await buildIndex(new Uint8Array(backend === 'cdawg' ? 7e5 : 1.8e6), { backend }).then((index) =>
        index.save(),
      );
      await sleep(1100);
      const before = await wasmBytes();
      const index = await loadIndex(saved);
      ratios.push(((await wasmBytes()) - before - index.byteLength) / saved.length);
      index.dispose();
    }
    return ratios;
  });
  // The workspace is kept for a second, so this is its size.
  for (const ratio of ratios) expect(ratio).toBeLessThan(2);
});

test('a huge query does not pin its scratch space', async () => {
  const [during, after, count] = await inChild(
    async ({ buildIndex, decompress, compress, texts, wasmBytes, sleep }) => {
      const index = await buildIndex(texts.revisions(16e6, 50_000));
      decompress(compress(index.extract()));
      const count = index.countFactors();
      const during = await wasmBytes();
      await sleep(1100);
      return [during, await wasmBytes(), index.countFactors() - count];
    },
  );
  expect(during).toBeGreaterThan(40 * MiB);
  expect(after).toBeLessThan(4 * MiB);
  expect(count).toBe(0);
});

test('when memory cannot grow the error is OUT_OF_MEMORY, and every index still works', async () => {
  const outcome = await inChild(
    async ({ buildIndex, factorize, texts }) => {
      const codeOf = (job) => (async () => job())().then(String, (error) => error.code);
      const [small, long] = [await buildIndex('babac'), await buildIndex(texts.revisions(30e6, 100_000))];
      return [
        await codeOf(() => buildIndex(texts.prose(4e6), { backend: 'cdawg' })),
        await codeOf(() => factorize(texts.randomBytes(8e6))),
        await codeOf(() => long.countFactors()),
        small.countFactors(),
        long.extract(29e6, 29e6 + 9).length,
        (await buildIndex('babac', { backend: 'cdawg' })).countFactors(),
      ];
    },
    ['--wasm-max-mem-pages=512'],
  );
  expect(outcome).toEqual(['OUT_OF_MEMORY', 'OUT_OF_MEMORY', 'OUT_OF_MEMORY', 4, 9, 4]);
});

test('past each limit comes TOO_LARGE, which names it, before Wasm memory grows', async () => {
  const errors = await inChild(
    async ({ buildIndex, compress, factorize, measure }) => {
      const errorOf = (job) => (async () => job())().then(String, (error) => `${error.code}: ${error.message}`);
      // These pages are never touched, so they cost nothing.
      const huge = new Uint8Array(2 ** 32 - 1);
      const overSuffixLimit = huge.subarray(0, 192 * 2 ** 20 + 1);
      const blob = { size: 2 ** 32, stream: () => new ReadableStream() };
      return Promise.all([
        ...['cdawg', 'rlbwt', 'suffix-tree'].map((backend) => errorOf(() => buildIndex(overSuffixLimit, { backend }))),
        errorOf(() => measure(overSuffixLimit)),
        errorOf(() => buildIndex(huge)),
        errorOf(() => buildIndex(blob)),
        errorOf(() => buildIndex(huge.subarray(9), { keepText: true })),
        errorOf(() => factorize(huge)),
        errorOf(() => compress(huge)),
      ]);
    },
    ['--wasm-max-mem-pages=64'],
  );
  const limits = [...Array(4).fill(201_326_592), 4_294_967_294, 4_294_967_294, ...Array(3).fill(3 * 2 ** 30)];
  expect(errors).toEqual(limits.map((limit) => expect.stringMatching(`^TOO_LARGE: .*the limit is ${limit} `)));
});

test('without WebAssembly the error is WASM_UNAVAILABLE', async () => {
  const code = await inChild(async ({ buildIndex }) => {
    globalThis.WebAssembly = undefined;
    return buildIndex('babac').catch((error) => error.code);
  });
  expect(code).toBe('WASM_UNAVAILABLE');
});
