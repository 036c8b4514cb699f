// The work of `diff`. It finds the gaps between long matches, and then aligns the lines or bytes of each gap.

import { Unit } from 'bridge:diff';
import type { Range } from '../base/types.js';
import { checkChoice, checkOptions, checkTaskOptions, refuseOptions } from '../input/options.js';
import { throwIfAborted } from '../task/abort.js';
import { findGaps, type Scale } from './find-gaps.js';
import { between, type Gap, gapOf, isLopsided, lengthOf, longerOf } from './gap.js';
import { afterFirstLineEnd, trimLines, widenToLines } from './lines.js';
import { Pair } from './pair.js';
import { type Given, sharedBy, type Text, textOf } from './texts.js';
import type { Difference, DiffOptions } from './types.js';

const KiB = 1024;

const UNITS = {
  line: { code: Unit.Line, shortInGrammar: 8 * KiB, short: 256 * KiB, window: 2048 * KiB, leastGrain: 64 },
  byte: { code: Unit.Byte, shortInGrammar: 2 * KiB, short: 2 * KiB, window: 64 * KiB, leastGrain: 16 },
} satisfies Record<string, Scale & { code: Unit }>;

type Tokens = (typeof UNITS)[keyof typeof UNITS];

const NOT_OPTIONS = { start: 0, end: undefined, ignoreCase: false, ignoreWhitespace: false };

/** Cuts a gap evenly into gaps that fit the window, but for their last lines. */
async function cutToWindows(pair: Pair, gap: Gap, { code, window }: Tokens): Promise<Gap[]> {
  const count = isLopsided(gap) ? 1 : Math.ceil(longerOf(gap) / window);
  async function cut(text: Text, range: Range, from: number, part: number): Promise<number> {
    const position = range.start + Math.floor((lengthOf(range) / count) * part);
    if (part === count) return range.end;
    if (position <= from || code === Unit.Byte) return Math.max(position, from);
    return (await afterFirstLineEnd(pair, text, position - 1, range.end)) ?? range.end;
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
  const matches = await pair.align(await pair.read(pair.a, before), await pair.read(pair.b, after), code);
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
  const byLines = tokens.code === Unit.Line;
  const found = await findGaps(pair, gapOf(prefix, pair.a.length, prefix, pair.b.length), tokens);
  const differences: Difference[] = [];
  for (const wide of byLines ? await widenToLines(pair, found) : found) {
    const isLong = longerOf(wide) > tokens.short;
    const gap = byLines && isLong ? await trimLines(pair, wide) : wide;
    for (const part of isLong ? await cutToWindows(pair, gap, tokens) : [gap]) {
      for (const difference of await alignTokens(pair, part, tokens)) add(differences, difference);
    }
  }
  return differences;
}

export async function compare(a: Given, b: Given, options: DiffOptions | undefined): Promise<Difference[]> {
  const { signal } = checkTaskOptions(options);
  const unit = checkChoice('unit', checkOptions(options).unit, ['line', 'byte'] as const, 'line');
  refuseOptions(options, NOT_OPTIONS);
  const [first, second] = [textOf(a, 'a', signal), textOf(b, 'b', signal)];
  throwIfAborted(signal);
  const shared = await sharedBy(a, b, signal);
  try {
    return await differencesOf(new Pair(first, second, shared.stretches, signal), shared.prefix, UNITS[unit]);
  } finally {
    shared.free?.();
  }
}
