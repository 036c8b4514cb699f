// Builds one index in a process of its own, so that the peak memory is that build's alone. Prints a `Build`.

import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import { buildIndex } from 'lzslice';
import { readCorpus } from './corpora.js';
import type { Build, BuildJob } from './experiments/builds.js';

const { corpus, backend, copies = 1, savePath, warm }: BuildJob = JSON.parse(process.argv[2] ?? '');
const text = readCorpus(corpus);

async function* repeated(): AsyncGenerator<Uint8Array> {
  for (let copy = 0; copy < copies; copy++) {
    for (let offset = 0; offset < text.length; offset += 65_536) yield text.subarray(offset, offset + 65_536);
  }
}

if (warm) {
  for (let round = 0; round < 3; round++) {
    (await buildIndex(text.subarray(0, text.length / 8), { backend, keepText: false })).dispose();
    // V8 optimizes on another thread.
    await setTimeout(100);
  }
}

const start = performance.now();
const index = await buildIndex(copies > 1 ? repeated() : text, { backend, keepText: false });
const seconds = (performance.now() - start) / 1000;
const peakBytes = process.resourceUsage().maxRSS * 1024;
const file = savePath === undefined ? undefined : createWriteStream(savePath);
if (file) await pipeline(index.saveStream(), file);
const build: Build = {
  corpus: corpus.name,
  backend,
  length: index.length,
  seconds,
  peakBytes,
  indexBytes: index.byteLength,
  savedBytes: file?.bytesWritten,
};
console.log(JSON.stringify(build));
