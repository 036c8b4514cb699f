// What a new reader fetches over HTTP for a first read, and what is stored for that, beside seekable zstd and bgzip.

import { ok } from 'node:assert';
import { type Collection, memoryStorage, type NewDocument, openCollection } from 'lzslice/collection';
import { type Corpus, KiB, MiB, readCorpus, SEVEN } from '../corpora.js';
import { previousCollections } from '../peers/collections.js';
import { BGZIP, type Compressor, compressedFile, seekableZstd, storedBytes } from '../peers/compressors.js';
import { framesOf } from '../peers/frames.js';
import { isInstalled } from '../peers/programs.js';
import { type Fetched, serve } from '../remote.js';
import { exact, type Figure, over, rowByCorpus } from '../report/figures.js';
import { atMost, cellsOf, type Target } from '../report/scorecard.js';
import { sizeAgainst } from '../report/trade-off.js';
import { inTurn, type Setup } from '../setup.js';
import { median, randomBelow, randomRanges, sum } from '../timing.js';

/** Of the bytes of many reads, and the most round trips of any. */
interface Spread {
  median: number;
  high: number;
  roundTrips: number;
}

interface Reads {
  stored: number;
  range: Spread;
  /** Absent for a text of one line, where both mean all of it. */
  line?: Spread | undefined;
  tail?: Spread | undefined;
}

interface Point {
  tool: string;
  bytes: number;
  fetched: number;
}

interface Result {
  corpus: string;
  once: Reads;
  tenfold: Reads;
  whole: number;
  previous?: number | undefined;
  points: Point[];
}

const READS = 200;
const COPIES = 10;

const PEERS: Compressor[] = [
  BGZIP,
  ...['-3', '-9'].flatMap((level) => [16 * KiB, 64 * KiB, 256 * KiB, MiB, 4 * MiB].map((n) => seekableZstd(level, n))),
];

function spreadOf(reads: Fetched[]): Spread {
  const bytes = reads.map((read) => read.bytes).sort((a, b) => a - b);
  const high = bytes[Math.ceil(0.95 * bytes.length) - 1] as number;
  return { median: median(bytes), high, roundTrips: Math.max(...reads.map((read) => read.roundTrips)) };
}

/** Copy 0 is the text. The others have its letters and digits moved on, since exact copies would take no room. */
function copyOf(text: Buffer, copy: number): Buffer {
  const table = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  for (const [first, count] of [
    [48, 10],
    [65, 26],
    [97, 26],
  ] as const) {
    for (let i = 0; i < count; i++) table[first + i] = first + ((i + copy) % count);
  }
  const moved = Buffer.allocUnsafe(text.length);
  for (let i = 0; i < text.length; i++) moved[i] = table[text[i] as number] as number;
  return moved;
}

async function filesOf(open: typeof openCollection, documents: NewDocument[], paged?: boolean) {
  const files = new Map<string, Uint8Array>();
  const collection = await open(memoryStorage(files), { create: true });
  await collection.add(documents, { paged });
  await collection.close();
  return files;
}

const sizeOf = (files: Map<string, Uint8Array>): number => sum([...files.values()].map(({ length }) => length));

async function readLines(collection: Collection, first: number | undefined): Promise<void> {
  const document = await collection.document('text');
  if (first === undefined) {
    await document.extract((await document.line(Math.max(1, (await document.countLines()) - 100))).start);
  } else {
    const { start, end } = await document.line(first);
    await document.extract(start, end);
  }
}

/** The document is so many copies of the text in a row. */
async function measureReads(text: Buffer, count: number): Promise<Reads> {
  const whole = Buffer.concat(Array.from({ length: count }, (_, copy) => copyOf(text, copy)));
  const files = await filesOf(openCollection, [{ name: 'text', source: whole }]);
  const remote = await serve(files);
  const lines = await (await (await openCollection(memoryStorage(files))).document('text')).countLines();
  const ranges = await inTurn(randomRanges(whole.length, KiB, READS), ({ start, end }) =>
    remote.cold(async (collection) =>
      ok(whole.subarray(start, end).equals(await collection.extract('text', start, end))),
    ),
  );
  const ofLines = async (firsts: (number | undefined)[]): Promise<Spread | undefined> =>
    lines > 1
      ? spreadOf(await inTurn(firsts, (first) => remote.cold((opened) => readLines(opened, first))))
      : undefined;
  const line = await ofLines(Array.from({ length: READS }, () => 1 + randomBelow(lines)));
  const tail = await ofLines([undefined]);
  remote.close();
  return { stored: sizeOf(files), range: spreadOf(ranges), line, tail };
}

/** A reader fetches the table of frames, and then the frames of its range. */
function peerPoint(setup: Setup, compressor: Compressor, text: Buffer): Point {
  const file = compressedFile(setup, compressor, text);
  const frames = framesOf(file);
  const bytes = storedBytes(compressor, file, text.length);
  const frameAt = (position: number): number => Math.floor(position / (compressor.frameLength as number));
  const reads = randomRanges(text.length, KiB, READS).map(({ start, end }) =>
    sum(frames.slice(frameAt(start), frameAt(end - 1) + 1)),
  );
  return { tool: compressor.tool, bytes, fetched: bytes - sum(frames) + median(reads) };
}

async function measure(setup: Setup, corpus: Corpus): Promise<Result> {
  const text = readCorpus(corpus);
  const documents = [{ name: 'text', source: text }];
  const { previous } = setup.peers;
  const [once, tenfold] = [await measureReads(text, 1), await measureReads(text, COPIES)];
  const archive = await filesOf(openCollection, documents, false);
  const remote = await serve(archive);
  const reads = await inTurn(randomRanges(text.length, KiB, 11), ({ start, end }) =>
    remote.cold((collection) => collection.extract('text', start, end)),
  );
  remote.close();
  return {
    ...{ corpus: corpus.name, once, tenfold, whole: sizeOf(archive) },
    previous: previous ? sizeOf(await filesOf(await previousCollections(previous), documents)) : undefined,
    points: [
      { tool: 'lzslice', bytes: once.stored, fetched: once.range.median },
      { tool: 'lzslice, paged: false', bytes: sizeOf(archive), fetched: spreadOf(reads).median },
      ...PEERS.filter(({ program }) => isInstalled(program)).map((peer) => peerPoint(setup, peer, text)),
    ],
  };
}

export const run = (setup: Setup): Promise<Result[]> => inTurn(setup.corpora, (corpus) => measure(setup, corpus));

const KINDS = { range: 'a first 1 KiB', line: 'a first line', tail: 'the last 100 lines' } as const;

export function targets(results: Result[]): Target[] {
  const firm = { on: SEVEN, firm: true };
  const sizes = cellsOf(results, ({ once, previous }) => over(once.stored, previous));
  const ofSize = { ...firm, needs: '--previous' };
  const large = results.filter(({ once }) => once.stored > 1e6);
  return [
    ...(Object.keys(KINDS) as (keyof typeof KINDS)[]).flatMap((kind) => {
      const [what, times] = [`${KINDS[kind]} over HTTP`, kind === 'range' ? 1 : 2];
      const of = (rows: Result[], field: keyof Spread) => cellsOf(rows, ({ once }) => once[kind]?.[field]);
      const growth = cellsOf(results, ({ once, tenfold }) => over(tenfold[kind]?.median, once[kind]?.median));
      return [
        atMost(times * 256_000, `${what}, bytes at the 95th percentile`, of(results, 'high'), firm),
        atMost(times * 100_000, `${what}, median bytes in a collection of over 1 MB`, of(large, 'median'), {
          firm: true,
        }),
        atMost(times * 4, `${what}, round trips`, of(results, 'roundTrips'), firm),
        atMost(1.5, `${what}, median bytes in ten copies over those in one`, growth, firm),
      ];
    }),
    atMost(1.25, 'a collection, bytes over 0.2.0', sizes, ofSize),
    atMost(1.1, 'a collection, bytes over 0.2.0', sizes, { ...ofSize, mean: true }),
    atMost(1, 'a collection, bytes over 0.2.0', sizes, { ...ofSize, on: ['logs'] }),
  ];
}

function readsTable(results: Result[], size: 'once' | 'tenfold'): Figure {
  const inKB = (bytes: number | undefined): number | undefined => over(bytes, 1000);
  return rowByCorpus(results, ({ [size]: { stored, range, line, tail } }) => ({
    'stored, KB': inKB(stored),
    '1 KiB, median KB': inKB(range.median),
    '1 KiB, 95th': inKB(range.high),
    'a line, median KB': inKB(line?.median),
    'a line, 95th': inKB(line?.high),
    'last 100 lines, KB': inKB(tail?.median),
    'round trips': [range, line, tail].map((spread) => spread?.roundTrips ?? '–').join(', '),
  }));
}

export function figures(results: Result[]): Record<string, Figure> {
  const points = results.flatMap(({ corpus, points }) =>
    points.map((point) => ({ corpus, ...point, x: point.fetched })),
  );
  return {
    'size-and-fetching': sizeAgainst('Stored size against the bytes fetched for a first read of 1 KiB', points, {
      title: 'bytes fetched',
      axis: { format: '~s', values: [1e3, 1e4, 1e5, 1e6] },
    }),
    'cold-reads': readsTable(results, 'once'),
    'cold-reads-tenfold': readsTable(results, 'tenfold'),
    'paged-sizes': rowByCorpus(results, ({ once, whole, previous }) => ({
      'default, bytes': exact(once.stored),
      'paged: false, bytes': exact(whole),
      'default over lzslice 0.2.0': over(once.stored, previous),
    })),
  };
}
