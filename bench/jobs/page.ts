// A new page in Chromium loads its code, and then compresses, decompresses or reads part of a remote text.

import { strictEqual } from 'node:assert';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import { memoryStorage, openCollection } from 'lzslice/collection';
import type { Browser } from 'playwright-core';
import { type Corpus, KiB, MiB, readCorpus } from '../corpora.js';
import { compressedFile, seekableZstd } from '../peers/compressors.js';
import { framesOf } from '../peers/frames.js';
import type { Setup } from '../setup.js';
import { inRounds, type Measured, newProject, runtimeTool } from './job.js';

/** `program` exports a function of the bytes at `input`, and of a position. `unpack` undoes a compression. */
interface Contender {
  task: string;
  tool: string;
  program: string;
  input?: string;
  unpack?(bytes: Buffer): Buffer;
}

/** test/runtimes/support/bundles.js. */
interface Bundler {
  bundle(source: string, folder: string): Promise<{ name: string; contents: Uint8Array }[]>;
}

/** Every response waits so long, as on a good network. */
const LATENCY_MS = 20;
const FRAME_BYTES = 256 * KiB;

const [COMPRESS, DECOMPRESS, READ] = ['compress 1 MiB', 'decompress 1 MiB', 'read 1 KiB of the whole corpus'];

const byStream = (kind: string): string => `export default async (bytes) =>
  new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(new ${kind}('gzip'))).arrayBuffer());`;

const CONTENDERS: Contender[] = [
  {
    task: COMPRESS,
    tool: 'lzslice, zstd',
    program: "import { compress } from 'lzslice'; export default (bytes) => compress(bytes, { format: 'zstd' });",
    input: 'plain',
    unpack: zstdDecompressSync,
  },
  {
    task: COMPRESS,
    tool: 'CompressionStream, gzip',
    program: byStream('CompressionStream'),
    input: 'plain',
    unpack: gunzipSync,
  },
  {
    task: COMPRESS,
    tool: 'fflate, gzip',
    program: "import { gzipSync } from 'fflate'; export default (bytes) => gzipSync(bytes);",
    input: 'plain',
    unpack: gunzipSync,
  },
  {
    task: DECOMPRESS,
    tool: 'lzslice, zstd',
    program: "import { decompress } from 'lzslice'; export default (bytes) => decompress(bytes);",
    input: 'zstd',
  },
  { task: DECOMPRESS, tool: 'DecompressionStream, gzip', program: byStream('DecompressionStream'), input: 'gzip' },
  {
    task: DECOMPRESS,
    tool: 'fzstd',
    program: "import { decompress } from 'fzstd'; export default (bytes) => decompress(bytes);",
    input: 'zstd',
  },
  {
    task: READ,
    tool: 'lzslice',
    program: `import { openCollection } from 'lzslice/collection';
      export default async (_, at) => (await openCollection(new URL('/archive/', location).href)).extract('text', at, at + 1024);`,
  },
  {
    task: READ,
    tool: 'seekable zstd and fzstd',
    program: `import { decompress } from 'fzstd';
      export default async (_, at) => {
        const offsets = new Uint32Array(await (await fetch('/offsets')).arrayBuffer());
        const [first, last] = [at, at + 1023].map((position) => Math.floor(position / ${FRAME_BYTES}));
        const response = await fetch('/frames', { headers: { range: 'bytes=' + offsets[first] + '-' + (offsets[last + 1] - 1) } });
        return decompress(new Uint8Array(await response.arrayBuffer())).subarray(at % ${FRAME_BYTES}).subarray(0, 1024);
      };`,
  },
];

async function dataFiles(setup: Setup, text: Buffer): Promise<Map<string, Uint8Array>> {
  const stored = new Map<string, Uint8Array>();
  const collection = await openCollection(memoryStorage(stored), { create: true });
  await collection.add([{ name: 'text', source: text }]);
  await collection.close();
  const frames = compressedFile(setup, seekableZstd('-9', FRAME_BYTES), text);
  const offsets = [0];
  for (const size of framesOf(frames)) offsets.push((offsets.at(-1) as number) + size);
  const plain = text.subarray(0, MiB);
  return new Map<string, Uint8Array>([
    ...stored.entries().map(([name, bytes]): [string, Uint8Array] => [`archive/${name}`, bytes]),
    ...Object.entries({ plain, zstd: zstdCompressSync(plain), gzip: gzipSync(plain), frames: readFileSync(frames) }),
    ['offsets', new Uint8Array(Uint32Array.from(offsets).buffer)],
    ['', Buffer.from('<!doctype html><link rel="icon" href="data:,">')],
  ]);
}

/** Scripts are stored gzipped, and sent so. */
async function serve(files: Map<string, Uint8Array>, onBody: (bytes: number) => void) {
  const server = createServer(async ({ url = '', headers }, response) => {
    await sleep(LATENCY_MS);
    const file = files.get(url.slice(1));
    if (!file) return void response.writeHead(404).end();
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '') ?? [];
    const body = first ? file.subarray(Number(first), Number(last) + 1) : file;
    onBody(body.length);
    if (first) response.writeHead(206, { 'content-range': `bytes ${first}-${last}/${file.length}` });
    else if (url.endsWith('.js'))
      response.writeHead(200, { 'content-type': 'text/javascript', 'content-encoding': 'gzip' });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** As source, which leaves its `import()` to the page. The second call is warm, and at another position. */
const timed = (i: number, at: number, next: number): string => `(async () => {
  const began = performance.now();
  const { default: run } = await import('/${i}/page.js');
  const output = await run(globalThis.input, ${at});
  const milliseconds = performance.now() - began;
  await endOfFirst();
  const again = performance.now();
  await run(globalThis.input, ${next});
  return { milliseconds, warmMilliseconds: performance.now() - again, output: output.toBase64() };
})()`;

export async function pageJob(setup: Setup, corpus: Corpus): Promise<Measured[]> {
  const text = readCorpus(corpus);
  const files = await dataFiles(setup, text);
  const project = newProject(setup, 'page-job');
  const { bundle } = await runtimeTool<Bundler>('support/bundles.js');
  for (const [i, { program }] of CONTENDERS.entries()) {
    for (const { name, contents } of await bundle(program, project)) files.set(`${i}/${name}`, gzipSync(contents));
  }
  let fetched = 0;
  await using server = await serve(files, (bytes) => {
    fetched += bytes;
  });
  const { launchChromium } = await runtimeTool<{ launchChromium(): Promise<Browser> }>('support/chromium.js');
  await using browser = await launchChromium();

  const contender =
    ({ task, tool, input, unpack }: Contender, i: number) =>
    async (round: number) => {
      // A context has caches and a process of its own.
      await using context = await browser.newContext();
      const page = await context.newPage();
      let bytes = 0;
      await page.exposeFunction('endOfFirst', () => {
        bytes = fetched;
      });
      await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      if (input)
        await page.evaluate(`fetch('/${input}').then(async (got) => { globalThis.input = await got.bytes(); })`);
      // The browser's own start must not share the two cores with the job.
      await sleep(300);
      fetched = 0;
      const at = Math.floor((text.length * (round + 1)) / 13);
      type Answer = { milliseconds: number; warmMilliseconds: number; output: string };
      const { output, ...times } = await page.evaluate<Answer>(
        timed(i, at, (at + (text.length >> 1)) % (text.length - KiB)),
      );
      const answer = Buffer.from(output, 'base64');
      strictEqual(
        Buffer.compare(unpack?.(answer) ?? answer, input ? text.subarray(0, MiB) : text.subarray(at, at + KiB)),
        0,
      );
      return { task, tool, bytes, ...times };
    };
  return await inRounds(setup, CONTENDERS.map(contender));
}
