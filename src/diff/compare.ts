// The work of `diff`. It finds the gaps between long matches, and then aligns the lines or bytes of each gap.

import { Unit } from 'bridge:diff';
import type { Range } from '../base/types.js';
import { findGaps, type Scale } from './find-gaps.js';
import { between, type Gap, gapOf, isLopsided, lengthOf, longerOf } from './gap.js';
import { afterLineEnd, trimLines, widenToLines } from './lines.js';
import { Pair } from './pair.js';
import type { Request, Text } from './request.js';
import { sharedBy } from './shared.js';
import type { Difference } from './types.js';

const KiB = 1024;

const UNITS = {
  line: { code: Unit.Line, short: 96 * KiB, window: 2048 * KiB, leastGrain: 64 },
  byte: { code: Unit.Byte, short: 2 * KiB, window: 64 * KiB, leastGrain: 16 },
} satisfies Record<string, Scale & { code: Unit }>;

type Tokens = (typeof UNITS)[keyof typeof UNITS];

/** Cuts a gap evenly into gaps that fit the window, but for their last lines. */
async function cutToWindows(pair: Pair, gap: Gap, { code, window }: Tokens): Promise<Gap[]> {
  const count = isLopsided(gap) ? 1 : Math.ceil(longerOf(gap) / window);
  if (count === 1) return [gap];
  async function cut(text: Text, range: Range, from: number, part: number): Promise<number> {
    const position = range.start + Math.floor((lengthOf(range) / count) * part);
    if (part === count) return range.end;
    if (position <= from || code === Unit.Byte) return Math.max(position, from);
    return (await afterLineEnd(pair, text, { start: position - 1, end: range.end })) ?? range.end;
  }
  const windows: Gap[] = [];
  for (let part = 1, a = gap.before.start, b = gap.after.start; part <= count; part++) {
    const ends = [await cut(pair.a, gap.before, a, part), await cut(pair.b, gap.after, b, part)] as const;
    windows.push(gapOf(a, ends[0], b, ends[1]));
    [a, b] = ends;
  }
  return windows;
}

async function alignTokens(pair: Pair, gap: Gap, { code, window }: Tokens): Promise<Gap[]> {
  // Only a very long line makes a gap outgrow its window.
  if (isLopsided(gap) || longerOf(gap) > 4 * window) return between(gap, []);
  const { before, after } = gap;
  const [first, second] = [await pair.read(pair.a, before), await pair.read(pair.b, after)];
  const matches = await pair.align([first], [second], lengthOf(before) + lengthOf(after), code);
  for (const match of matches) {
    match.a += before.start;
    match.b += after.start;
  }
  return between(gap, matches);
}

/** Joins a difference to the last one if they touch. */
function add(differences: Difference[], next: Difference): void {
  const last = differences.at(-1);
  if (last?.before.end !== next.before.start) differences.push(next);
  else [last.before.end, last.after.end] = [next.before.end, next.after.end];
}

async function differencesOf(pair: Pair, prefix: number, tokens: Tokens): Promise<Difference[]> {
  const differences: Difference[] = [];
  async function refine(gap: Gap): Promise<void> {
    for (const part of await cutToWindows(pair, gap, tokens)) {
      for (const difference of await alignTokens(pair, part, tokens)) add(differences, difference);
    }
  }
  const gaps = await findGaps(pair, gapOf(prefix, pair.a.length, prefix, pair.b.length), tokens);
  if (tokens.code === Unit.Byte) for (const gap of gaps) await refine(gap);
  else {
    for (const { gap, isOneLine } of await widenToLines(pair, gaps)) {
      if (isOneLine) add(differences, gap);
      else await refine(longerOf(gap) > tokens.short ? await trimLines(pair, gap) : gap);
    }
  }
  return differences;
}

export async function compare(request: Request): Promise<Difference[]> {
  const shared = await sharedBy(request);
  try {
    const pair = new Pair(request, shared.stretches);
    await pair.pace(0);
    return await differencesOf(pair, shared.prefix, UNITS[request.unit]);
  } finally {
    shared.free?.();
  }
}
