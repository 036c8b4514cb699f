// Suffix sorting and LCP: the first phases of three backends and of `measure`.

import { type Phases, phase, type Steps, series, sweep } from '../task/steps.js';
import type { Task } from '../task/task.js';
import { append, type BytesHandle } from '../wasm/bytes.js';
import type { ArraysHandle, Handle, RankKernels } from '../wasm/ranks.js';
import { sortSuffixes } from './sort-suffixes.js';

function* compareSuffixes(kernels: RankKernels, arrays: ArraysHandle, length: number): Steps {
  const builder = kernels.lcpOpen(arrays);
  const overRanks = (pass: RankKernels['lcpFillLong']) => (): Steps =>
    sweep(length, (from, to) => pass(builder, from, to));
  const overAnchors = (pass: RankKernels['lcpSortAnchors']) => (): Steps =>
    sweep(kernels.lcpAnchorCount(builder), (from, to) => pass(builder, from, to));
  yield* series(
    overRanks(kernels.lcpCompareHeads),
    overAnchors(kernels.lcpSortAnchors),
    overAnchors(kernels.lcpExtendAnchors),
    overRanks(kernels.lcpFillLong),
  );
  kernels.lcpFinish(builder);
}

export function* suffixArrays(kernels: RankKernels, text: BytesHandle, length: number): Phases<ArraysHandle> {
  const arrays = kernels.suffixArraysOpen(text);
  if (length > 0) yield* phase('sorting suffixes', length, sortSuffixes(kernels, arrays, length));
  kernels.sortClose(arrays);
  yield* phase('comparing suffixes', length, compareSuffixes(kernels, arrays, length));
  return arrays;
}

export function invert(kernels: RankKernels, inverter: Handle<'Inverter'>, length: number): Steps {
  return series(
    () => sweep(length + 1, (from, to) => kernels.inverseDeal(inverter, from, to)),
    () => sweep(length + 1, (from, to) => kernels.inversePlace(inverter, from, to)),
  );
}

/** Reads the rest of a task's source into its workspace. */
export async function collect(task: Task<RankKernels>): Promise<{ text: BytesHandle; length: number }> {
  const text = task.machine.exports.bytesOpen(task.total ?? 0);
  return { text, length: await task.read((piece) => append(task.machine, text, piece)) };
}
