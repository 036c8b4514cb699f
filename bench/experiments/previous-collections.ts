// A collection's bulk add, its first search, and its warm reads and queries, raced against lzslice 0.2.0.

import type { Range } from 'lzslice';
import { type Collection, memoryStorage, openCollection, type Storage } from 'lzslice/collection';
import { type Corpus, KiB, MiB, readCorpus, SEVEN } from '../corpora.js';
import { previousCollections } from '../peers/collections.js';
import type { Figure } from '../report/figures.js';
import { atLeast, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, type Setup } from '../setup.js';
import { raceTasks, randomRanges } from '../timing.js';
import { type Ratio, ratioTable, warmTarget } from './previous.js';

interface Side {
  open: typeof openCollection;
  storage: Storage;
}

const ADD = 'add, on one thread';
const FIRST_SEARCH = 'open and search';

const firstMatch = (collection: Collection, pattern: Uint8Array): Promise<unknown> => collection.search(pattern).next();

/** The length of the ranges, how many a round has, and what is done with each. */
const WARM: Record<string, [number, number, (collection: Collection, range: Range) => Promise<unknown>]> = {
  'warm extract of 1 KiB': [KiB, 2000, (collection, { start, end }) => collection.extract('text', start, end)],
  'warm extract of 64 KiB': [64 * KiB, 400, (collection, { start, end }) => collection.extract('text', start, end)],
  'warm extract of 1 MiB': [MiB, 40, (collection, { start, end }) => collection.extract('text', start, end)],
  'warm factorize of 1 KiB': [KiB, 1000, (collection, { start, end }) => collection.factorize('text', start, end)],
  'warm zstd of 64 KiB': [
    64 * KiB,
    60,
    (collection, { start, end }) => collection.compress('text', start, end, { format: 'zstd' }),
  ],
  'warm search': [0, 1, (collection) => firstMatch(collection, Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8))],
};

/** As many rounds go before a race, in which V8 optimizes both sides, and ours finds that it is used heavily. */
const WARM_UP = 8;

async function ratioOf<T>(
  [ours, theirs]: [T, T],
  call: (side: T) => Promise<unknown>,
  rounds: number,
): Promise<number> {
  const times = await raceTasks({ ours: () => call(ours), theirs: () => call(theirs) }, rounds);
  return times.ours / times.theirs;
}

async function measure(corpus: Corpus, previous: string): Promise<Ratio[]> {
  const text = readCorpus(corpus);
  const opens = [openCollection, await previousCollections(previous)];
  const sides = opens.map((open) => ({ open, storage: memoryStorage() })) as [Side, Side];
  async function add(side: Side): Promise<void> {
    side.storage = memoryStorage();
    const collection = await side.open(side.storage, { create: true });
    await collection.add([{ name: 'text', source: text }], { threads: 1 });
    await collection.close();
  }
  async function search({ open, storage }: Side): Promise<void> {
    const collection = await open(storage);
    await firstMatch(collection, Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8));
    await collection.close();
  }
  const ratios: Record<string, number> = { [ADD]: await ratioOf(sides, add, 3) };
  ratios[FIRST_SEARCH] = await ratioOf(sides, search, 3);
  for (const [work, [length, count, call]] of Object.entries(WARM)) {
    const pair = (await inTurn(sides, ({ open, storage }) => open(storage))) as [Collection, Collection];
    const ranges = randomRanges(text.length, length, count);
    async function round(collection: Collection): Promise<void> {
      for (const range of ranges) await call(collection, range);
    }
    for (let i = 0; i < WARM_UP; i++) await inTurn(pair, round);
    ratios[work] = await ratioOf(pair, round, 5);
    for (const collection of pair) await collection.close();
  }
  return Object.entries(ratios).map(([work, ratio]) => ({ corpus: corpus.name, work, ratio }));
}

export async function run({ corpora, peers: { previous } }: Setup): Promise<Ratio[]> {
  return previous === undefined ? [] : inTurn(corpora, (corpus) => measure(corpus, previous));
}

export function targets(ratios: Ratio[]): Target[] {
  const adding = cellsOf(
    ratios.filter(({ work }) => work === ADD),
    ({ ratio }) => 1 / ratio,
  );
  return [
    atLeast(1.5, 'a bulk add on one thread, speed over 0.2.0', adding, {
      on: ['logs', 'english'],
      needs: '--previous',
    }),
    warmTarget(
      "a collection's warm reads and queries",
      ratios.filter(({ work, corpus }) => work in WARM && SEVEN.includes(corpus)),
    ),
  ];
}

export const figures = (ratios: Ratio[]): Record<string, Figure> => ({ 'previous-collections': ratioTable(ratios) });
