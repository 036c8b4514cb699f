// Sets of characters, which are bytes, UTF-16 code units or code points.

/** Ranges that include both their ends, ascending and apart. */
export type CharSet = readonly (readonly [low: number, high: number])[];

export const LAST_POINT = 0x10ffff;

export const span = (low: number, high = low): CharSet => [[low, high]];

export function union(...sets: CharSet[]): CharSet {
  const merged: [number, number][] = [];
  for (const [low, high] of sets.flat().sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  return merged;
}

export function intersect(a: CharSet, b: CharSet): CharSet {
  const common: [number, number][] = [];
  for (const [low, high] of a) {
    for (const [from, to] of b) if (from <= high && low <= to) common.push([Math.max(low, from), Math.min(high, to)]);
  }
  return common;
}

export function subtract(set: CharSet, removed: CharSet): CharSet {
  const lows = [0, ...removed.map(([, high]) => high + 1)];
  const gaps = lows.map((low, i) => [low, (removed[i]?.[0] ?? LAST_POINT + 1) - 1] as const);
  return intersect(
    set,
    gaps.filter(([low, high]) => low <= high),
  );
}

export const has = (set: CharSet, char: number): boolean => set.some(([low, high]) => low <= char && char <= high);

/** From the first and the last character of each range, as in 'azAZ'. */
export function rangesOf(ends: string): CharSet {
  return union(
    ...Array.from({ length: ends.length / 2 }, (_, i) => span(ends.charCodeAt(2 * i), ends.charCodeAt(2 * i + 1))),
  );
}

/** With the other case of each ASCII letter in it. */
export function inBothCases(set: CharSet): CharSet {
  const letters = intersect(set, rangesOf('AZaz'));
  return union(
    set,
    letters.map(([low, high]) => [low ^ 32, high ^ 32]),
  );
}
