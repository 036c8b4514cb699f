// How the benchmark picks ranges and times work on them.

import type { Range } from 'lzslice';

let state = 1;

/** The same sequence in every run. */
export function randomBelow(bound: number): number {
  state = (state * 48_271) % 2_147_483_647;
  return state % bound;
}

export function randomRanges(textLength: number, length: number, count: number): Range[] {
  return Array.from({ length: count }, () => {
    const start = randomBelow(textLength - length + 1);
    return { start, end: start + length };
  });
}

/** 2^from, 2^(from + step) and so on, up to 2^to and `limit`. */
export function powersOfTwo(from: number, to: number, step: number, limit: number): number[] {
  const powers: number[] = [];
  for (let exponent = from; exponent <= to && 2 ** exponent <= limit; exponent += step) powers.push(2 ** exponent);
  return powers;
}

export function microseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) * 1000;
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export const geometricMean = (values: number[]): number => Math.exp(mean(values.map(Math.log)));

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

/** Without the least and the greatest, as in the paper. */
export function trimmedMean(values: number[]): number {
  return mean(values.length > 2 ? values.toSorted((a, b) => a - b).slice(1, -1) : values);
}

/**
 * Microseconds a range for each contender. They take turns on the same ranges, in rotating order, for about
 * `budget` microseconds and at most 15 rounds, and each gets its median round.
 */
export function race<Name extends string>(
  contenders: Record<Name, (range: Range) => unknown>,
  ranges: Range[],
  budget: number,
): Record<Name, number> {
  const lanes = Object.entries<(range: Range) => unknown>(contenders).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
  }));
  const runRound = (lane: (typeof lanes)[number]): number => {
    const time = microseconds(() => ranges.forEach(lane.run));
    lane.times.push(time / ranges.length);
    return time;
  };
  // One that is far behind has had its say; the time goes to those that are close.
  const best = (): number => Math.min(...lanes.flatMap((lane) => lane.times));
  for (let round = 0, spent = 0; round < 15 && (round < 3 || spent < budget); round++) {
    for (const lane of lanes) {
      if (round === 0 || median(lane.times) < 2 * best() || median(lane.times) * ranges.length < budget / 10) {
        spent += runRound(lane);
      }
    }
    lanes.push(...lanes.splice(0, 1));
  }
  return Object.fromEntries(lanes.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}
