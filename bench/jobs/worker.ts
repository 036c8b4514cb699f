// A new worker in workerd is deployed with all revisions of a document, and serves one of them, or a delta.

import { strictEqual } from 'node:assert';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { zstdCompressSync } from 'node:zlib';
import { decompress, type Range } from 'lzslice';
import { type Corpus, readCorpus } from '../corpora.js';
import { documentsOf } from '../documents.js';
import { compressedFile, ZSTD_LONG } from '../peers/compressors.js';
import { type Setup, savedDefault } from '../setup.js';
import { sum } from '../timing.js';
import { inRounds, type Measured, newProject, runtimeTool } from './job.js';

/** `program` has `data` and `ranges`, and defines `serve` for the numbers of a revision and perhaps of a base. */
interface Contender {
  tool: string;
  data: Uint8Array;
  ranges: Range[];
  program: string;
  hasDeltas: boolean;
}

/** test/runtimes/support/processes.js. */
interface Processes {
  startWorkerd(folder: string, config: string): Promise<{ pid: number; url: string; stop(): Promise<unknown> }>;
}

/** How far back the client's revision is. */
const DISTANCE = 30;

async function contendersOn(setup: Setup, corpus: Corpus, text: Buffer, ranges: Range[]): Promise<Contender[]> {
  const frames = ranges.map(({ start, end }) => zstdCompressSync(text.subarray(start, end)));
  let end = 0;
  return [
    {
      tool: 'lzslice',
      data: await savedDefault(setup, corpus),
      ranges,
      hasDeltas: true,
      program: `import { loadIndex } from 'lzslice';
        const index = await loadIndex(data);
        const serve = (i, base) => index.compress(ranges[i].start, ranges[i].end, { format: 'zstd', base: ranges[base] });`,
    },
    {
      tool: 'a zstd file for each revision',
      data: Buffer.concat(frames),
      ranges: frames.map(({ length }) => {
        end += length;
        return { start: end - length, end };
      }),
      hasDeltas: false,
      program: 'const serve = (i) => data.slice(ranges[i].start, ranges[i].end);',
    },
    {
      tool: 'zstd --long and node:zlib',
      data: readFileSync(compressedFile(setup, ZSTD_LONG, text)),
      ranges,
      hasDeltas: true,
      program: `import { zstdCompressSync, zstdDecompressSync } from 'node:zlib';
        const text = zstdDecompressSync(new Uint8Array(data));
        const bytesOf = (i) => ranges[i] && text.subarray(ranges[i].start, ranges[i].end);
        const serve = (i, base) => zstdCompressSync(bytesOf(i), { dictionary: bytesOf(base) });`,
    },
  ];
}

function deploy(folder: string, { data, ranges, program }: Contender): void {
  const config = { name: 'job', main: 'worker.js', compatibility_date: '2026-12-01' };
  writeFileSync(join(folder, 'wrangler.json'), JSON.stringify(config));
  writeFileSync(join(folder, 'data.bin'), data);
  const source = `import data from './data.bin';
    const ranges = ${JSON.stringify(ranges)};
    ${program}
    export default { fetch: ({ url }) => new Response(serve(...new URL(url).pathname.slice(1).split('/'))) };`;
  writeFileSync(join(folder, 'worker.js'), source);
}

/** Of all its threads. Linux adds up a thread's time when it goes to sleep. */
async function cpuMilliseconds(pid: number): Promise<number> {
  await sleep(100);
  const timeOf = (thread: string): number =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10);
  return sum(readdirSync(`/proc/${pid}/task`).map(timeOf)) / 1e6;
}

export async function workerJob(setup: Setup, corpus: Corpus): Promise<Measured[]> {
  const text = readCorpus(corpus);
  const ranges = documentsOf(corpus, text).map(({ start, end }) => ({ start, end }));
  if (ranges.length <= 2 * DISTANCE) return [];
  const bytesOf = (i: number): Buffer => text.subarray(ranges[i]?.start, ranges[i]?.end);
  const { startWorkerd } = await runtimeTool<Processes>('support/processes.js');
  const contenders = (await contendersOn(setup, corpus, text, ranges)).map((contender, i) => {
    const folder = newProject(setup, `worker-job-${i}`);
    deploy(folder, contender);
    return { ...contender, folder };
  });

  async function ask(url: string, number: number, isDelta: boolean): Promise<void> {
    const [response] = await once(get(`${url}/${number}${isDelta ? `/${number - DISTANCE}` : ''}`), 'response');
    const base = isDelta ? bytesOf(number - DISTANCE) : undefined;
    strictEqual(Buffer.compare(decompress(await buffer(response as IncomingMessage), { base }), bytesOf(number)), 0);
  }

  const runs = [false, true].flatMap((isDelta) =>
    contenders
      .filter(({ hasDeltas }) => hasDeltas || !isDelta)
      .map(({ tool, data, folder }) => async (round: number) => {
        const server = await startWorkerd(folder, 'wrangler.json');
        try {
          await ask(server.url, ranges.length - 1 - round, isDelta);
          const milliseconds = await cpuMilliseconds(server.pid);
          await ask(server.url, ranges.length - 20 - round, isDelta);
          const warmMilliseconds = (await cpuMilliseconds(server.pid)) - milliseconds;
          const task = isDelta ? `serve a delta over ${DISTANCE} revisions` : 'serve a revision';
          return { task, tool, bytes: data.length, milliseconds, warmMilliseconds };
        } finally {
          await server.stop();
        }
      }),
  );
  return inRounds(setup, runs);
}
