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

export async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The longest wait of a timer during the work, in milliseconds. */
export async function longestStall(work: () => Promise<unknown>): Promise<number> {
  let longest = 0;
  let last = performance.now();
  function beat(): void {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
  }
  // An immediate would spin, and take a core from the threads that some calls wait for.
  const timer = setInterval(beat, 1);
  await work().finally(() => clearInterval(timer));
  beat();
  return longest;
}

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export const mean = (values: number[]): number => sum(values) / values.length;

export const geometricMean = (values: number[]): number => Math.exp(mean(values.map(Math.log)));

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

/** Of each time over the base's in the same round. */
function medianRatio(times: number[], base: number[]): number {
  return median(times.map((time, round) => time / (base[round] as number)));
}

/** Without the least and the greatest, as in the paper. */
export function trimmedMean(values: number[]): number {
  return mean(values.length > 2 ? values.toSorted((a, b) => a - b).slice(1, -1) : values);
}

/** Not by `randomBelow`: the number of rounds varies, and must not change the ranges that follow. */
function shuffled<T>(items: T[]): T[] {
  const keyed = items.map((item) => ({ item, key: Math.random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

const MIN_ROUNDS = 3;
const MAX_ROUNDS = 101;

/** A time for each contender. One that may be absent, as a peer may, has no time then. */
type Times<Contenders> = { [Name in keyof Contenders]: number | Extract<Contenders[Name], undefined> };

/**
 * Microseconds an input for each contender. They take turns on the same inputs until the first has run for `budget`
 * microseconds. A round runs them forwards and then backwards, since each starts with the caches that the one before it
 * left. Its order is random, or garbage collections, which come at a steady beat, could keep falling on one of them. A
 * shared machine changes speed by the second, so each is compared with the first round by round, and gets its median
 * ratio. One that is over twice behind, and slow, leaves early.
 */
export function race<Input, Contenders extends Record<string, ((input: Input) => unknown) | undefined>>(
  inputs: Input[],
  contenders: Contenders,
  budget: number,
): Times<Contenders> {
  const lanes = Object.entries(contenders).flatMap(([name, run]) =>
    run ? [{ name, lap: () => microseconds(() => inputs.forEach(run)), times: [] as number[] }] : [],
  );
  const first = lanes[0]?.times ?? [];
  let running = lanes;
  for (let round = 0; round < MAX_ROUNDS && (round < MIN_ROUNDS || 2 * sum(first) < budget); round++) {
    const order = shuffled(running);
    for (const { lap, times } of [...order, ...order.toReversed()]) times[round] = (times[round] ?? 0) + lap() / 2;
    running = running.filter(({ times }) => median(times) <= Math.max(2 * median(first), budget / 10));
  }
  const results = lanes.map(({ name, times }) => [name, (medianRatio(times, first) * median(first)) / inputs.length]);
  return Object.fromEntries(results) as Times<Contenders>;
}

/** Seconds for each contender, for work that is asynchronous or long. Rounds run and are compared as in `race`. */
export async function raceTasks<Contenders extends Record<string, (() => Promise<unknown>) | undefined>>(
  contenders: Contenders,
  rounds: number,
): Promise<Times<Contenders>> {
  const lanes = Object.entries(contenders).flatMap(([name, run]) =>
    run ? [{ name, run, times: [] as number[] }] : [],
  );
  for (let round = 0; round < rounds; round++) {
    for (const { run, times } of [...lanes, ...lanes.toReversed()]) {
      times[round] = (times[round] ?? 0) + (await seconds(run)) / 2;
    }
  }
  const first = lanes[0]?.times ?? [];
  const results = lanes.map(({ name, times }) => [name, medianRatio(times, first) * median(first)]);
  return Object.fromEntries(results) as Times<Contenders>;
}

/** Enough ranges that a round of a race takes a measurable time. */
export function rangesToRace(textLength: number, length: number): Range[] {
  return randomRanges(textLength, length, Math.min(256, Math.ceil(2 ** 17 / length)));
}
