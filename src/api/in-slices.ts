// The queries of a grammar's index as promises, for callers that must not block: they pause, and obey their signal.
//
// A short range is answered in one slice, where the index lies. For a long one the index is first copied to a workspace.
// The index may be edited or disposed meanwhile.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import { writeFrameInPieces } from '../format/compressed.js';
import { asVersion } from '../grammar/version.js';
import { readGrammar } from '../grammar/workspace.js';
import type { ProfileQuery, Query } from '../input/queries.js';
import { runInTurn } from '../task/task.js';
import { runInSlices, type Work } from '../task/work.js';
import type { Block } from '../wasm/block.js';
import { viewOf } from '../wasm/bytes.js';
import { countFactors, extract, factorArrays, newProfile, profile } from '../wasm/queries.js';
import { type Copy, countFactorsOn, encodedFactorsOn, factorArraysOn } from '../wasm/sliced-queries.js';
import { zstdFrameSteps } from '../zstd/write-frame.js';
import { type CompressQuery, compressRange } from './compress-range.js';
import { type Factorization, newFactorization } from './factorization.js';
import { holding, type TextIndex } from './text-index.js';

/** The most bytes that one slice answers for. On ordinary text they take a few times as long as copying a segment. */
const SHORT_BYTES = 262_144;

/** A splay tree of strings is this many times slower than the other strategies. */
const SPLAY_COST = 16;

/** Starting a factorization takes about as long as so many of its bytes. */
const OPENING_BYTES = 256;

/** How many ranges of this length fit in one slice. */
function perSlice({ strategy }: Query, length: number): number {
  return Math.floor(SHORT_BYTES / (strategy === 'splay' ? SPLAY_COST : 1) / Math.max(length, OPENING_BYTES));
}

/** Runs jobs where the index lies, one a slice. */
function inPlace<Result>(
  index: TextIndex,
  signal: AbortSignal | undefined,
  work: (block: Block) => Work<Result>,
): Promise<Result> {
  return holding(index, (block) => runInSlices(work(block), signal));
}

/** Runs work on a copy of the index, in a workspace. */
function onCopy<Result>(
  index: TextIndex,
  signal: AbortSignal | undefined,
  work: (copy: Copy, block: Block) => Work<Result>,
): Promise<Result> {
  return holding(index, (block) => {
    const slices = readGrammar(asVersion(block, 'queried in slices'), false, (machine, header) =>
      work({ machine, index: header, end: machine.exports.arenaPeak() }, block),
    );
    return runInTurn(slices, block.length, signal);
  });
}

/** A run of short queries pauses too. It stands here since V8 takes microseconds to make a generator function. */
function* afterPause<Result>(job: () => Result): Work<Result> {
  yield 0;
  return job();
}

/** `length` is the number of bytes that the query reads. Both ways give the same answer. */
function answer<Q extends Query, Result>(
  index: TextIndex,
  query: Q,
  signal: AbortSignal | undefined,
  atOnce: (block: Block, query: Q) => Result,
  sliced: (copy: Copy, query: Q, block: Block) => Work<Result>,
  length = query.end - query.start,
): Promise<Result> {
  if (perSlice(query, length) === 0) return onCopy(index, signal, (copy, block) => sliced(copy, query, block));
  return inPlace(index, signal, (block) => afterPause(() => atOnce(block, query)));
}

/** As `TextIndex.factorize`. */
export async function factorizeInSlices(index: TextIndex, query: Query, signal?: AbortSignal): Promise<Factorization> {
  return newFactorization(query.scheme, await answer(index, query, signal, factorArrays, factorArraysOn));
}

/** As `TextIndex.countFactors`. */
export function countFactorsInSlices(index: TextIndex, query: Query, signal?: AbortSignal): Promise<number> {
  return answer(index, query, signal, countFactors, countFactorsOn);
}

/** As `TextIndex.profile`. */
export async function profileInSlices(
  index: TextIndex,
  query: ProfileQuery,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const { window, step } = query;
  const counts = newProfile(query);
  const windows = (first: number, count: number): ProfileQuery => {
    const start = query.start + first * step;
    return { ...query, start, end: Math.min(query.end, start + (count - 1) * step + window) };
  };
  const batch = perSlice(query, window);
  if (batch > 0 || counts.length === 0) {
    await inPlace(index, signal, function* (block) {
      for (let done = 0; done < counts.length; done += batch) {
        yield done / counts.length;
        counts.set(profile(block, windows(done, batch)), done);
      }
    });
  } else {
    await onCopy(index, signal, function* (copy) {
      for (let i = 0; i < counts.length; i++) counts[i] = yield* countFactorsOn(copy, windows(i, 1));
    });
  }
  return counts;
}

function* compressOn(copy: Copy, query: CompressQuery, block: Block): Work<Uint8Array<ArrayBuffer>> {
  if (query.format === 'zstd') return yield* zstdFrameSteps(copy.machine, copy.index, 'grammar', query);
  const { scheme, start } = query;
  const length = query.end - start;
  checkLimit(length, PLAIN_TEXT_LIMIT);
  const bits = viewOf(copy.machine, yield* encodedFactorsOn(copy, query));
  const stored = bits.length >= length;
  return yield* writeFrameInPieces({ scheme, stored, length }, Math.min(length, bits.length), (from, to) =>
    stored ? extract(block, { start: start + from, end: start + to }) : bits.subarray(from, to),
  );
}

/** As `TextIndex.compress`. */
export function compressInSlices(
  index: TextIndex,
  query: CompressQuery,
  signal?: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const { start, end, base } = query;
  return answer(index, query, signal, compressRange, compressOn, end - start + (base ? base.end - base.start : 0));
}
