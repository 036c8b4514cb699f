// `compressStream` and `decompressStream`, beside `compress` and beside the runtime's own gzip streams.

import { ok, strictEqual } from 'node:assert';
import { compress, compressStream, decompress, decompressStream } from 'lzslice';
import { type Corpus, GiB, KiB, MiB, randomSource, readCorpus, SEVEN } from '../corpora.js';
import { inNewProcess, peakBytes } from '../processes.js';
import { exact, type Figure } from '../report/figures.js';
import { atLeast, atMost, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, type Setup } from '../setup.js';
import { longestStall, raceTasks, seconds } from '../timing.js';

interface Streams {
  corpus: string;
  length: number;
  bytes: { ours: number; whole: number; gzip: number };
  packing: { ours: number; gzip: number };
  unpacking: { ours: number; gzip: number };
  /** The longest wait of a timer, while all the input comes as one chunk. */
  stallMilliseconds: number;
}

interface Passage {
  corpus: string;
  length: number;
  peakBytes: number;
  seconds: number;
}

interface Result {
  streams: Streams[];
  passages: Passage[];
}

type Chunk = Uint8Array<ArrayBuffer>;
type Transform = { writable: WritableStream<Chunk>; readable: ReadableStream<Chunk> };

const CHUNK = 64 * KiB;

/** `chunkAt` gives the bytes from an offset on. */
function sourceOf(length: number, chunkAt: (offset: number) => Uint8Array): ReadableStream<Chunk> {
  let offset = 0;
  return new ReadableStream({
    pull(controller) {
      if (offset >= length) return controller.close();
      const chunk = chunkAt(offset).subarray(0, length - offset);
      offset += chunk.length;
      controller.enqueue(chunk as Chunk);
    },
  });
}

function through(bytes: Uint8Array, stream: Transform, take: (chunk: Chunk) => void, size = CHUNK): Promise<void> {
  const source = sourceOf(bytes.length, (offset) => bytes.subarray(offset, offset + size));
  return source.pipeThrough(stream).pipeTo(new WritableStream({ write: take }));
}

async function outputOf(bytes: Uint8Array, stream: Transform): Promise<Buffer> {
  const chunks: Chunk[] = [];
  await through(bytes, stream, (chunk) => void chunks.push(chunk));
  return Buffer.concat(chunks);
}

const drop = (): void => {};

const stallOf = (bytes: Uint8Array, stream: Transform): Promise<number> =>
  longestStall(() => through(bytes, stream, drop, bytes.length));

async function measureStreams({ full }: Setup, corpus: Corpus): Promise<Streams> {
  const text = readCorpus(corpus);
  const frame = await outputOf(text, compressStream());
  const gzipped = await outputOf(text, new CompressionStream('gzip'));
  ok(text.equals(await outputOf(frame, decompressStream())) && text.equals(decompress(frame)));
  const race = (ours: () => Promise<void>, gzip: () => Promise<void>) => raceTasks({ ours, gzip }, full ? 2 : 1);
  return {
    corpus: corpus.name,
    length: text.length,
    bytes: { ours: frame.length, whole: compress(text, { format: 'zstd' }).length, gzip: gzipped.length },
    packing: await race(
      () => through(text, compressStream(), drop),
      () => through(text, new CompressionStream('gzip'), drop),
    ),
    unpacking: await race(
      () => through(frame, decompressStream(), drop),
      () => through(gzipped, new DecompressionStream('gzip'), drop),
    ),
    stallMilliseconds: Math.max(
      await stallOf(text, compressStream()),
      await stallOf(frame, decompressStream()),
      await stallOf(compress(text), decompressStream()),
    ),
  };
}

/** Each input is made of new chunks, as a file's are. One hardly shrinks, and the other to almost nothing. */
const INPUTS: Record<string, () => () => Uint8Array> = {
  random() {
    const next = randomSource();
    return () => next(CHUNK);
  },
  zeros: () => () => new Uint8Array(CHUNK),
};

/** Runs in a process of its own. */
export async function passThroughBoth(input: string, length: number): Promise<Passage> {
  let found = 0;
  const write = (chunk: Chunk): void => {
    found += chunk.length;
  };
  const source = sourceOf(length, (INPUTS[input] as (typeof INPUTS)[string])());
  const time = await seconds(() =>
    source.pipeThrough(compressStream()).pipeThrough(decompressStream()).pipeTo(new WritableStream({ write })),
  );
  strictEqual(found, length);
  return { corpus: input, length, peakBytes: peakBytes(), seconds: time };
}

export async function run(setup: Setup): Promise<Result> {
  const length = setup.full ? 5 * GiB : 64 * MiB;
  return {
    streams: await inTurn(setup.corpora, (corpus) => measureStreams(setup, corpus)),
    passages: Object.keys(INPUTS).map((input) => inNewProcess(import.meta.url, passThroughBoth, input, length)),
  };
}

export function targets({ streams, passages }: Result): Target[] {
  const sizes = cellsOf(streams, ({ bytes }) => bytes.ours / bytes.whole);
  const speeds = cellsOf(streams, ({ packing }) => packing.gzip / packing.ours);
  const stalls = cellsOf(streams, ({ stallMilliseconds }) => stallMilliseconds);
  const peaks = cellsOf(passages, (passage) => passage.peakBytes / MiB);
  return [
    atMost(1.03, 'compressStream, size over compress', sizes, { on: SEVEN, firm: true }),
    atLeast(2, "compressStream, speed over CompressionStream('gzip')", speeds, { on: SEVEN }),
    atMost(50, 'either stream, longest stall within one chunk, ms', stalls, { on: SEVEN }),
    atMost(150, '5 GiB through both streams, peak MiB', peaks, { firm: true }),
  ];
}

export function figures({ streams, passages }: Result): Record<string, Figure> {
  return {
    'zstd-streams': streams.map(({ corpus, length, bytes, packing, unpacking }) => ({
      corpus,
      'ours, bytes': exact(bytes.ours),
      'gzip, bytes': exact(bytes.gzip),
      'compressStream, MB/s': length / packing.ours / 1e6,
      'CompressionStream, MB/s': length / packing.gzip / 1e6,
      'decompressStream, MB/s': length / unpacking.ours / 1e6,
      'DecompressionStream, MB/s': length / unpacking.gzip / 1e6,
    })),
    'both-streams': passages.map((passage) => ({
      input: passage.corpus,
      'length, MiB': passage.length / MiB,
      'peak memory, MiB': passage.peakBytes / MiB,
      s: passage.seconds,
    })),
  };
}
