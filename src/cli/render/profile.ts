// A profile, what its pictures share, and its CSV.

import type { Scheme } from '../../index.js';
import { formatCount, formatNumber, formatSize } from './numbers.js';

export interface Profile {
  scheme: Scheme;
  /** Of the first window. */
  start: number;
  window: number;
  step: number;
  /** The factors of each window. There is at least one. */
  counts: Uint32Array;
}

/** The factor counts of some neighbouring windows. */
export interface Summary {
  least: number;
  mean: number;
  most: number;
}

export function summarize(counts: Uint32Array): Summary {
  return {
    least: counts.reduce((a, b) => Math.min(a, b)),
    mean: counts.reduce((a, b) => a + b) / counts.length,
    most: counts.reduce((a, b) => Math.max(a, b)),
  };
}

/** Exactly `count` columns: windows share one where there are more of them, and repeat where there are fewer. */
export function toColumns(counts: Uint32Array, count: number): Summary[] {
  const first = (column: number): number => Math.floor((column * counts.length) / count);
  return Array.from({ length: count }, (_, i) =>
    summarize(counts.subarray(first(i), Math.max(first(i) + 1, first(i + 1)))),
  );
}

/** Of the last window. */
export function endOf({ start, window, step, counts }: Profile): number {
  return start + (counts.length - 1) * step + window;
}

export function headline({ scheme, window, step }: Profile): string {
  return `${scheme} factors per window of ${formatSize(window)}${step === window ? '' : `, every ${formatSize(step)}`}`;
}

export function caption({ counts }: Profile): string {
  const { least, mean, most } = summarize(counts);
  const figures = `least ${formatNumber(least)}, mean ${formatNumber(mean)}, most ${formatNumber(most)}`;
  return `${formatCount(counts.length, 'window')}: ${figures}. Lower is more repetitive.`;
}

export function* profileCsv({ start, window, step, counts }: Profile): Generator<string> {
  yield 'start,end,factors';
  for (const [i, count] of counts.entries()) yield `${start + i * step},${start + i * step + window},${count}`;
}
