// Ranges and deltas as zstd frames, beside the zstd command and beside brotli.

import { ok } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { decompress, type Range } from 'lzslice';
import { type Corpus, KiB, MiB, MOST_REPETITIVE, readCorpus, SEVEN } from '../corpora.js';
import { documentsOf } from '../documents.js';
import { isInstalled, outputOf } from '../peers/programs.js';
import { exact, type Figure, inUnits, over } from '../report/figures.js';
import { atLeast, atMost, type Cell, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, named, openDefault, type Setup } from '../setup.js';
import { mean, race, randomRanges } from '../timing.js';

/** Means over the ranges. */
interface Frames {
  corpus: string;
  rangeLength: number;
  /** Whether the ranges are the longer kind. */
  long: boolean;
  bytes: { ours: number; zstd: number | undefined; brotli: number };
  microseconds: { ours: number; brotli: number };
}

/** Means over revisions, each against the one before. */
interface Deltas {
  corpus: string;
  revisions: number;
  bytes: { delta: number; alone: number; zstd: number | undefined };
  microseconds: { delta: number; alone: number };
}

interface Result {
  frames: Frames[];
  deltas: Deltas[];
}

const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };
const MOST_REVISIONS = 100;

/** The mean size of the command's frames, which carry no checksum, as a grammar's do not by default. */
function zstdBytes({ scratch }: Setup, inputs: { text: Uint8Array; base?: Uint8Array }[]): number | undefined {
  if (!isInstalled('zstd')) return undefined;
  const sizes = inputs.map(({ text, base }) => {
    writeFileSync(join(scratch, 'range'), text);
    if (base) writeFileSync(join(scratch, 'base'), base);
    const flags = ['-3', base ? '--patch-from=base' : '--long=23', '--no-check', '-c', 'range'];
    return outputOf('zstd', flags, { cwd: scratch }).length;
  });
  return mean(sizes);
}

async function measureFrames(setup: Setup, corpus: Corpus): Promise<Frames[]> {
  const [index, text] = [await openDefault(setup, corpus), readCorpus(corpus)];
  const plain = ({ start, end }: Range): Buffer => text.subarray(start, end);
  const ours = ({ start, end }: Range): Uint8Array => index.compress(start, end, { format: 'zstd' });
  const brotli = ({ start, end }: Range): Buffer => brotliCompressSync(index.extract(start, end), BROTLI);
  const rows = [false, true].map((long) => {
    const rangeLength = long ? Math.min(corpus.length, setup.full ? 4 * MiB : 256 * KiB) : 64 * KiB;
    const ranges = randomRanges(corpus.length, rangeLength, long ? 3 : 30);
    const sizes = ranges.map((range) => {
      const frame = ours(range);
      ok(plain(range).equals(decompress(frame)));
      return frame.length;
    });
    const bytes = {
      ours: mean(sizes),
      zstd: zstdBytes(
        setup,
        ranges.map((range) => ({ text: plain(range) })),
      ),
      brotli: mean(ranges.map((range) => brotli(range).length)),
    };
    return { corpus: corpus.name, rangeLength, long, bytes, microseconds: race(ranges, { ours, brotli }, 200_000) };
  });
  index.dispose();
  return rows;
}

async function measureDeltas(setup: Setup, corpus: Corpus): Promise<Deltas[]> {
  const text = readCorpus(corpus);
  const revisions = documentsOf(corpus, text).map(({ start, end }) => ({ start, end }));
  const step = Math.ceil(revisions.length / MOST_REVISIONS);
  const pairs = revisions
    .slice(1)
    .map((range, i) => ({ ...range, base: revisions[i] as Range }))
    .filter((_, i) => i % step === 0);
  if (pairs.length === 0) return [];
  const index = await openDefault(setup, corpus);
  const plain = ({ start, end }: Range): Buffer => text.subarray(start, end);
  const delta = ({ start, end, base }: Range & { base: Range }): Uint8Array =>
    index.compress(start, end, { format: 'zstd', base });
  const alone = ({ start, end }: Range): Uint8Array => index.compress(start, end, { format: 'zstd' });
  for (const pair of pairs) ok(plain(pair).equals(decompress(delta(pair), { base: plain(pair.base) })));
  const bytes = {
    delta: mean(pairs.map((pair) => delta(pair).length)),
    alone: mean(pairs.map((pair) => alone(pair).length)),
    zstd: zstdBytes(
      setup,
      pairs.map((pair) => ({ text: plain(pair), base: plain(pair.base) })),
    ),
  };
  const microseconds = race(pairs, { alone, delta }, 1_000_000);
  index.dispose();
  return [{ corpus: corpus.name, revisions: pairs.length, bytes, microseconds }];
}

export async function run(setup: Setup): Promise<Result> {
  return {
    frames: await inTurn(setup.corpora, (corpus) => measureFrames(setup, corpus)),
    deltas: await inTurn(named(setup, ['versions']), (corpus) => measureDeltas(setup, corpus)),
  };
}

export function targets({ frames, deltas }: Result): Target[] {
  const length = ({ rangeLength }: Frames): string => inUnits(rangeLength);
  const sizes = cellsOf(frames, ({ bytes }) => over(bytes.ours, bytes.zstd), length);
  const speeds = (longAndRepetitive: boolean): Cell[] =>
    cellsOf(
      frames.filter(({ corpus, long }) => (long && MOST_REPETITIVE.includes(corpus)) === longAndRepetitive),
      ({ microseconds }) => microseconds.brotli / microseconds.ours,
      length,
    );
  const deltaSizes = cellsOf(deltas, ({ bytes }) => over(bytes.delta, bytes.zstd));
  const deltaSpeeds = cellsOf(deltas, ({ microseconds }) => microseconds.alone / microseconds.delta);
  const ofSizes = { on: SEVEN, needs: 'zstd', firm: true };
  return [
    atMost(1.05, 'size over zstd -3 --long=23', sizes, { ...ofSizes, mean: true }),
    atMost(1.2, 'the same in each cell', sizes, ofSizes),
    atLeast(5, '4 MiB of versions and genomes, speed over extract and brotli', speeds(true), { on: MOST_REPETITIVE }),
    atLeast(1, 'the other cells, speed over extract and brotli', speeds(false), { on: SEVEN, mean: true }),
    atMost(1.2, 'deltas, mean size over zstd -3 --patch-from', deltaSizes, { ...ofSizes, on: ['versions'] }),
    atLeast(5, 'a delta, speed over compressing the revision alone', deltaSpeeds, { on: ['versions'] }),
  ];
}

const whole = (bytes: number | undefined): string | undefined => exact(bytes && Math.round(bytes));

export function figures({ frames, deltas }: Result): Record<string, Figure> {
  return {
    zstd: frames.map(({ corpus, rangeLength, bytes, microseconds }) => ({
      corpus,
      range: inUnits(rangeLength),
      'ours, bytes': whole(bytes.ours),
      'zstd, bytes': whole(bytes.zstd),
      'brotli, bytes': whole(bytes.brotli),
      'ours, ms': microseconds.ours / 1000,
      'extract and brotli, ms': microseconds.brotli / 1000,
    })),
    deltas: deltas.flatMap(({ bytes, microseconds }) => [
      { 'a revision': 'alone', bytes: whole(bytes.alone), µs: microseconds.alone },
      { 'a revision': 'with the one before as its base', bytes: whole(bytes.delta), µs: microseconds.delta },
      { 'a revision': 'by zstd -3 --patch-from', bytes: whole(bytes.zstd), µs: undefined },
    ]),
  };
}
