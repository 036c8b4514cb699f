// The longest time for which each asynchronous call keeps the event loop waiting, the call's own first moments included.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type AsyncText, buildIndex, compress, compressStream, decompressStream, loadIndex, measure } from 'lzslice';
import { openCollection } from 'lzslice/collection';
import { createPool } from 'lzslice/pool';
import { type Corpus, chunksOf, KiB, MiB, readCorpus, SEVEN } from '../corpora.js';
import { inNewProcess } from '../processes.js';
import type { Figure, Row } from '../report/figures.js';
import { atMost, cellsOf, type Target } from '../report/scorecard.js';
import { BACKENDS, type Setup } from '../setup.js';
import { longestStall } from '../timing.js';

interface Stall {
  corpus: string;
  call: string;
  milliseconds: number;
}

/** Runs a call, notes its longest stall under a name, and gives its result. */
type Watch = <T>(call: string, work: () => Promise<T>) => Promise<T>;

async function drain(stream: ReadableStream<Uint8Array>): Promise<void> {
  for (const reader = stream.getReader(); !(await reader.read()).done;);
}

/** The whole input is one chunk, which is the worst case. */
function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array<ArrayBuffer>> {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes as Uint8Array<ArrayBuffer>);
      controller.close();
    },
  });
}

async function watchQueries(watch: Watch, kind: string, subject: AsyncText, text: Uint8Array): Promise<void> {
  const { length } = text;
  const half = length >> 1;
  const calls: Record<string, () => Promise<unknown>> = {
    extract: () => subject.extract(),
    stream: () => drain(subject.stream()),
    factorize: () => subject.factorize(),
    countFactors: () => subject.countFactors(0, length, { scheme: 'lzmw' }),
    compress: () => subject.compress(),
    'compress to zstd': () => subject.compress(0, length, { format: 'zstd' }),
    'compress to a delta': () => subject.compress(half, length, { format: 'zstd', base: { start: 0, end: half } }),
    profile: () => subject.profile({ window: 4 * KiB }),
    countMatches: () => subject.countMatches(text.subarray(half, half + 64)),
    findMatches: () => subject.findMatches(text.subarray(half, half + 3)),
    countLines: () => subject.countLines(),
    lineAt: () => subject.lineAt(half),
  };
  for (const [name, call] of Object.entries(calls)) await watch(`${kind}.${name}`, call);
}

async function watchIndex(watch: Watch, text: Uint8Array): Promise<void> {
  const index = await watch('buildIndex', () => buildIndex(text));
  await watch('index.stream', () => drain(index.stream()));
  await watch('index.saveStream', () => drain(index.saveStream()));
  const saved = index.save();
  const loaded = await watch('loadIndex', () => loadIndex(saved));
  const pool = await watch('createPool', () => createPool(index, { threads: 1 }));
  await watchQueries(watch, 'pool', pool, text);
  await pool.close();
  const head = await buildIndex(text.subarray(0, MiB).toReversed());
  const joined = await watch('index.append of an index', () => head.append(index));
  await watch('index.saveStream, edited', () => drain(joined.saveStream()));
  const longer = await watch('index.append', () => loaded.append(chunksOf(text.subarray(0, 4 * MiB).toReversed())));
  for (const each of [index, loaded, head, joined, longer]) each.dispose();
}

/** These backends take many times their text to build, so they get as much as in the paper's experiments. */
async function watchRanked(watch: Watch, whole: Uint8Array): Promise<void> {
  const text = whole.subarray(0, 16 * MiB);
  await watch('measure', () => measure(text));
  for (const backend of BACKENDS.filter((name) => name !== 'grammar')) {
    const index = await watch(`buildIndex, ${backend}`, () => buildIndex(text, { backend }));
    await watch(`index.saveStream, ${backend}`, () => drain(index.saveStream()));
    (await watch(`loadIndex, ${backend}`, () => loadIndex(index.saveStream()))).dispose();
    await (await watch(`createPool, ${backend}`, () => createPool(index, { threads: 1 }))).close();
    index.dispose();
  }
}

async function watchStreams(watch: Watch, text: Uint8Array): Promise<void> {
  await watch('compressStream', () => drain(streamOf(text).pipeThrough(compressStream())));
  for (const format of ['zstd', 'lzslice'] as const) {
    const frame = compress(text, { format });
    await watch(`decompressStream, ${format}`, () => drain(streamOf(frame).pipeThrough(decompressStream())));
  }
}

async function watchCollection(watch: Watch, text: Uint8Array, folder: string): Promise<void> {
  const written = await openCollection(folder, { create: true });
  await watch('collection.add', () => written.add([{ name: 'text', source: text }], { threads: 1 }));
  await written.close();
  const collection = await openCollection(folder);
  await watchQueries(watch, 'document', await collection.document('text'), text);
  await watch('collection.search', async () => {
    for await (const _ of collection.search(text.subarray(KiB, KiB + 20)));
  });
  await watch('collection.verify', () => collection.verify());
  await watch('collection.append', async () => {
    for (let start = 0; start < MiB; start += 16 * KiB) {
      await collection.append('text', text.subarray(start, start + 16 * KiB).toReversed());
    }
  });
  await collection.add([{ name: 'removed', source: text.subarray(0, MiB) }]);
  await collection.remove('removed');
  await watch('collection.reclaim', () => collection.reclaim());
  await collection.close();
  rmSync(folder, { recursive: true });
}

const GROUPS = { index: watchIndex, ranked: watchRanked, streams: watchStreams, collection: watchCollection };

/** In a process of its own, so that the first call also pays for compiling. */
export async function stallsOf(group: keyof typeof GROUPS, corpus: Corpus, folder: string): Promise<Stall[]> {
  const stalls: Stall[] = [];
  async function watch<T>(call: string, work: () => Promise<T>): Promise<T> {
    // What earlier calls left behind is not this one's to collect.
    globalThis.gc?.();
    await nextTurn();
    let result: Promise<T> | undefined;
    stalls.push({ corpus: corpus.name, call, milliseconds: await longestStall(() => (result = work())) });
    return result as Promise<T>;
  }
  await GROUPS[group](watch, readCorpus(corpus), folder);
  return stalls;
}

export async function run({ corpora, scratch }: Setup): Promise<Stall[]> {
  const groups = Object.keys(GROUPS) as (keyof typeof GROUPS)[];
  return groups.flatMap((group) =>
    corpora.flatMap((corpus) => inNewProcess(import.meta.url, stallsOf, group, corpus, join(scratch, 'stalls'))),
  );
}

export function targets(stalls: Stall[]): Target[] {
  const cells = cellsOf(
    stalls,
    ({ milliseconds }) => milliseconds,
    ({ call }) => call,
  );
  return [atMost(50, 'the longest stall of an asynchronous call, ms', cells, { on: SEVEN })];
}

export function figures(stalls: Stall[]): Record<string, Figure> {
  const rows = new Map<string, Row>();
  for (const { corpus, call, milliseconds } of stalls) {
    rows.set(call, { 'longest stall, ms': call, ...rows.get(call), [corpus]: Math.round(milliseconds) });
  }
  return { stalls: [...rows.values()] };
}
