// A pool, above all, when threads or memory are short. These run the built package, each in a process of its own.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { inChild, MiB } from '../support/child.js';

/** Each of these makes every thread that is started from then on fail, in its own way. */
const START_FAILURES = {
  'is refused': ['refused', 'no more threads'],
  throws: ["throw new Error('no start')", 'no start'],
  exits: ['process.exit(3)', 'a worker thread exited as it started'],
};

test.each(Object.entries(START_FAILURES))(
  'when a replacement thread %s, all calls settle',
  async (_, [how, message]) => {
    const outcomes = await inChild(
      async ({ buildIndex, createPool, sleep }) => {
        const threads = process.getBuiltinModule('node:worker_threads');
        const workers = [];
        let failure;
        threads.Worker = new Proxy(threads.Worker, {
          construct(Worker, parameters) {
            if (failure === 'refused') throw new Error('no more threads');
            workers.push(failure ? new Worker(failure, { eval: true, execArgv: [] }) : new Worker(...parameters));
            return workers.at(-1);
          },
        });
        const pool = await createPool(await buildIndex('babac'), { threads: 2 });
        const askThrice = () => Promise.all([1, 2, 3].map(() => pool.countFactors().catch((error) => error.message)));
        const outcomes = [];
        failure = process.title;
        for (const worker of workers.slice()) {
          await worker.terminate();
          await sleep(0);
          outcomes.push(await askThrice());
        }
        outcomes.push(await createPool(await buildIndex('babac'), { threads: 2 }).catch((error) => error.message));
        failure = undefined;
        outcomes.push(await askThrice());
        await pool.close();
        return outcomes;
      },
      [`--title=${how}`],
    );
    // With one thread left; with none; a new pool; once threads start again.
    expect(outcomes).toEqual([[4, 4, 4], [message, message, message], message, [4, 4, 4]]);
  },
);

test('scratch space starts small, and grows under queries that run side by side', async () => {
  const { sizes, answers, expected } = await inChild(async ({ buildIndex, createPool, texts }) => {
    const index = await buildIndex(texts.randomBytes(100_000));
    let shared;
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct(Memory, [limits]) {
        const memory = new Memory(limits);
        if (limits.shared) shared = memory;
        return memory;
      },
    });
    const pool = await createPool(index, { threads: 3 });
    const sizes = [shared.buffer.byteLength - index.byteLength];
    const ranges = Array.from({ length: 60 }, (_, i) => ({ start: i, end: i % 25 === 9 ? 1650 * i : 1000 }));
    const answers = await Promise.all([pool.line(5), pool.batch('countFactors', ranges)]);
    answers.push(await pool.line(5));
    sizes.push(shared.buffer.byteLength - index.byteLength);
    const counts = ranges.map(({ start, end }) => index.countFactors(start, end));
    return { sizes, answers, expected: [index.line(5), counts, index.line(5)] };
  });
  expect(answers).toEqual(expected);
  expect(sizes[0]).toBeLessThan(4 * MiB);
  expect(sizes[1]).toBeGreaterThan(11 * MiB);
  expect(sizes[1]).toBeLessThan(50 * MiB);
});

test('when scratch space cannot grow the error is OUT_OF_MEMORY, and the pool goes on', async () => {
  const outcomes = await inChild(async ({ buildIndex, createPool, texts }) => {
    const pool = await createPool(await buildIndex(texts.randomBytes(100_000)), { threads: 2 });
    WebAssembly.Memory.prototype.grow = () => {
      throw new RangeError('no more memory');
    };
    return Promise.all([pool.countFactors().catch((error) => error.code), pool.countFactors(0, 1)]);
  });
  expect(outcomes).toEqual(['OUT_OF_MEMORY', 1]);
});

describe.runIf(process.platform === 'linux')('under ulimit', () => {
  /** The factors that the object made by `expression` counts, or the error, in a process with this limit. */
  async function outcomeUnder(limit, expression, flags = '') {
    const code = `
      import { buildIndex } from 'lzslice';
      import { createPool } from 'lzslice/pool';
      const count = async () => (await ${expression}).countFactors();
      process.stdout.write(await count().then(String, (error) => error.code + ': ' + error.message));`;
    const script = `ulimit ${limit} && exec "$0" ${flags} --input-type=module -e "$1"`;
    return (await promisify(execFile)('sh', ['-c', script, process.execPath, code])).stdout;
  }

  const index = "buildIndex('abc')";
  const pool = `createPool(await ${index}, { threads: 2 })`;
  const addresses = (gibibytes) => `-v ${gibibytes * 1024 * 1024}`;

  test('a pool runs with 900 MiB of data, of which Node takes 600 to start', async () => {
    expect(await outcomeUnder(`-d ${900 * 1024}`, pool)).toBe('3');
  });

  test('with 16 GiB of addresses, the error names the flag that helps', async () => {
    expect(await outcomeUnder(addresses(16), index)).toMatch(
      /^OUT_OF_MEMORY: .*ulimit -v.* --disable-wasm-trap-handler$/,
    );
    expect(await outcomeUnder(addresses(16), index, '--disable-wasm-trap-handler')).toBe('3');
  });

  test('with 8 GiB of addresses, an index needs no flag', async () => {
    expect(await outcomeUnder(addresses(8), index)).toBe('3');
  });

  test('with --disable-wasm-trap-handler, a pool runs in 20 GiB of addresses', async () => {
    expect(await outcomeUnder(addresses(20), pool, '--disable-wasm-trap-handler')).toBe('3');
  });
});
