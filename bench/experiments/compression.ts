// lzslice's own compressed format: its sizes and the speed of decompressing it, beside zstd frames, gzip and brotli.

import { ok } from 'node:assert';
import { brotliCompressSync, constants, gunzipSync, gzipSync } from 'node:zlib';
import { compress, decompress } from 'lzslice';
import { type Corpus, fibonacci, KiB, MiB, readCorpus, SEVEN } from '../corpora.js';
import { exact, type Figure, inUnits, rowByCorpus } from '../report/figures.js';
import { atLeast, cellsOf, type Target } from '../report/scorecard.js';
import { SCHEMES, type Setup } from '../setup.js';
import { race } from '../timing.js';

interface Sizes {
  corpus: string;
  /** By scheme, 'gzip' and 'brotli'. */
  bytes: Record<string, number>;
}

/** Microseconds. */
interface Speeds {
  corpus: string;
  length: number;
  ours: number;
  gunzip: number;
}

/** The default format and zstd. Times are microseconds. */
interface Formats {
  corpus: string;
  ownBytes: number;
  zstdBytes: number;
  writing: { own: number; zstd: number };
  reading: { own: number; zstd: number };
}

interface Result {
  formats: Formats[];
  sizes: Sizes[];
  speeds: Speeds[];
}

function sizesOf(corpus: Corpus, tail: number): Sizes {
  const text = readCorpus(corpus).subarray(-tail);
  const bytes = {
    ...Object.fromEntries(SCHEMES.map((scheme) => [scheme, compress(text, { scheme }).length])),
    gzip: gzipSync(text).length,
    brotli: brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }).length,
  };
  return { corpus: corpus.name, bytes };
}

function speedsOf(corpus: Corpus, tail: number): Speeds {
  const text = readCorpus(corpus).subarray(-tail);
  const [compressed, gzipped] = [compress(text), gzipSync(text)];
  ok(text.equals(decompress(compressed)));
  const times = race([text], { ours: () => decompress(compressed), gunzip: () => gunzipSync(gzipped) }, 100_000);
  return { corpus: corpus.name, length: text.length, ...times };
}

function formatsOf(corpus: Corpus, tail: number): Formats {
  const text = readCorpus(corpus).subarray(-tail);
  const write = { own: () => compress(text), zstd: () => compress(text, { format: 'zstd' }) };
  const [own, zstd] = [write.own(), write.zstd()];
  return {
    corpus: corpus.name,
    ownBytes: own.length,
    zstdBytes: zstd.length,
    writing: race([text], write, 100_000),
    reading: race([text], { own: () => decompress(own), zstd: () => decompress(zstd) }, 100_000),
  };
}

export async function run({ corpora, shortFiles, full }: Setup): Promise<Result> {
  // Copies reach anywhere in the output, so a long one is slower for each byte.
  const [short, long] = full ? [4 * MiB, 32 * MiB] : [128 * KiB, MiB];
  return {
    formats: [...corpora, fibonacci(long)].map((corpus) => formatsOf(corpus, short)),
    sizes: [...corpora, fibonacci(long), ...shortFiles].map((corpus) => sizesOf(corpus, short)),
    speeds: corpora.flatMap((corpus) => [speedsOf(corpus, short), speedsOf(corpus, long)]),
  };
}

export function targets({ speeds }: Result): Target[] {
  const cells = cellsOf(
    speeds,
    ({ gunzip, ours }) => gunzip / ours,
    ({ length }) => inUnits(length),
  );
  return [atLeast(1, 'decompress, speed over gunzip', cells, { on: SEVEN })];
}

export function figures({ formats, sizes, speeds }: Result): Record<string, Figure> {
  return {
    formats: formats.map(({ corpus, ownBytes, zstdBytes, writing, reading }) => ({
      corpus,
      size: ownBytes / zstdBytes,
      'time to compress': writing.own / writing.zstd,
      'time to decompress': reading.own / reading.zstd,
    })),
    compression: rowByCorpus(sizes, ({ bytes }) =>
      Object.fromEntries(Object.entries(bytes).map(([name, size]) => [name, exact(size)])),
    ),
    decompression: rowByCorpus(speeds, ({ length, ours, gunzip }) => ({
      [`decompress, ${inUnits(length)}`]: length / ours,
      [`gunzip, ${inUnits(length)}`]: length / gunzip,
    })),
  };
}
