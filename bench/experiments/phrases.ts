// `phrases`: LZ77 beside the suffix sorting of `measure`, and the relative parse beside a loop over `Buffer.indexOf`.

import { deepStrictEqual, strictEqual } from 'node:assert';
import { buildIndex, phrases } from 'lzslice';
import { type Corpus, KiB, MiB, readCorpus } from '../corpora.js';
import { exact, type Figure, over } from '../report/figures.js';
import { atLeast, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, libraryOf, named, openDefault, type Setup } from '../setup.js';
import { seconds } from '../timing.js';

/** In seconds. */
interface Timed {
  corpus: string;
  count: number;
  ours: number;
  peer: number | undefined;
}

interface Result {
  lz77: Timed[];
  relative: Timed[];
}

async function measureLz77(setup: Setup, corpus: Corpus): Promise<Timed> {
  using index = await openDefault(setup, corpus);
  const previous = setup.peers.previous === undefined ? undefined : await libraryOf(setup.peers.previous);
  const text = readCorpus(corpus);
  let count = 0;
  const ours = await seconds(async () => {
    ({ count } = phrases(index));
  });
  const peer = previous && (await seconds(async () => strictEqual((await previous.measure(text)).lz77Factors, count)));
  return { corpus: corpus.name, count, ours, peer };
}

/** Each search asks for one byte more than the last match has, and goes on from that match. */
function relativeByIndexOf(text: Buffer, base: Buffer): number[] {
  const lengths: number[] = [];
  for (let position = 0; position < text.length;) {
    let length = 0;
    for (let at = 0; position + length < text.length;) {
      at = base.indexOf(text.subarray(position, position + length + 1), at);
      if (at < 0) break;
      while (position + length < text.length && base[at + length] === text[position + length]) length++;
    }
    lengths.push(Math.max(length, 1));
    position += Math.max(length, 1);
  }
  return lengths;
}

async function measureRelative({ full }: Setup, corpus: Corpus): Promise<Timed> {
  const size = full ? MiB : 64 * KiB;
  const text = readCorpus(corpus).subarray(0, 2 * size);
  using index = await buildIndex(text);
  let lengths: number[] = [];
  const ours = await seconds(async () => {
    lengths = [...phrases(index, size, 2 * size, { scheme: 'relative', base: { start: 0, end: size } }).lengths];
  });
  const peer = await seconds(async () =>
    deepStrictEqual(relativeByIndexOf(text.subarray(size), text.subarray(0, size)), lengths),
  );
  return { corpus: corpus.name, count: lengths.length, ours, peer };
}

export async function run(setup: Setup): Promise<Result> {
  return {
    lz77: await inTurn(setup.corpora, (corpus) => measureLz77(setup, corpus)),
    relative: await inTurn(named(setup, ['english', 'versions']), (corpus) => measureRelative(setup, corpus)),
  };
}

export function targets({ lz77, relative }: Result): Target[] {
  const speeds = (rows: Timed[]) => cellsOf(rows, ({ ours, peer }) => over(peer, ours));
  return [
    atLeast(5, "lz77 of a whole text, speed over 0.2.0's measure", speeds(lz77), {
      on: ['versions', 'genomes'],
      needs: '--previous',
    }),
    atLeast(10, 'relative parse of 1 MiB, speed over a loop of Buffer.indexOf', speeds(relative), { on: ['english'] }),
  ];
}

export function figures({ lz77, relative }: Result): Record<string, Figure> {
  const rows = (timed: Timed[], peerName: string): Figure =>
    timed.map(({ corpus, count, ours, peer }) => ({
      corpus,
      phrases: exact(count),
      'ours, s': ours,
      [`${peerName}, s`]: peer,
    }));
  return { lz77: rows(lz77, "0.2.0's measure"), relative: rows(relative, 'Buffer.indexOf') };
}
