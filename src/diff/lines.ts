// Fits gaps to whole lines. It reads only the lines that it touches, so it needs no table of line ends.

import { type Gap, gapOf, narrowed, shorterOf } from './gap.js';
import type { Pair } from './pair.js';
import type { Text } from './texts.js';

const LINE_END = 10;

/** The pieces that are searched for a line end grow from the one size to the other. */
const [FIRST_PIECE, LAST_PIECE] = [128, 262_144];

/** The position after the first line end in a range, if it has one. */
export async function afterFirstLineEnd(
  pair: Pair,
  text: Text,
  start: number,
  end: number,
): Promise<number | undefined> {
  for (let size = FIRST_PIECE; start < end; start += size, size = Math.min(4 * size, LAST_PIECE)) {
    const offset = (await pair.read(text, { start, end: Math.min(end, start + size) })).indexOf(LINE_END);
    if (offset >= 0) return start + offset + 1;
  }
  return undefined;
}

/** The position after the last line end in a range of the first text, or else the range's start. */
async function afterLastLineEnd(pair: Pair, start: number, end: number): Promise<number> {
  for (let size = FIRST_PIECE; start < end; end -= size, size = Math.min(4 * size, LAST_PIECE)) {
    const from = Math.max(start, end - size);
    const offset = (await pair.read(pair.a, { start: from, end })).lastIndexOf(LINE_END);
    if (offset >= 0) return from + offset + 1;
  }
  return start;
}

/** Widens all the gaps of two texts to whole lines. Those that share a line become one. */
export async function widenToLines(pair: Pair, gaps: Gap[]): Promise<Gap[]> {
  const widened: Gap[] = [];
  let open: Gap | undefined;
  for (const [i, gap] of gaps.entries()) {
    const { before, after } = gap;
    const done = widened.at(-1)?.before.end ?? 0;
    open ??= narrowed(gap, (await afterLastLineEnd(pair, done, before.start)) - before.start, 0);
    const next = gaps[i + 1]?.before.start;
    const end = await afterFirstLineEnd(pair, pair.a, before.end, next ?? pair.a.length);
    if (end === undefined && next !== undefined) continue;
    const added = (end ?? pair.a.length) - before.end;
    widened.push(gapOf(open.before.start, before.end + added, open.after.start, after.end + added));
    open = undefined;
  }
  return widened;
}

/** Takes the equal lines from both ends of a gap of whole lines. */
export async function trimLines(pair: Pair, gap: Gap): Promise<Gap> {
  const { start, end } = gap.before;
  const rest = narrowed(gap, (await afterLastLineEnd(pair, start, start + (await pair.head(gap)))) - start, 0);
  const tail = await pair.tail(rest);
  // The shorter side starts a line, and the longer one must do so at the same place.
  if (tail > 0 && tail === shorterOf(rest)) {
    const { before, after } = narrowed(rest, 0, tail);
    const [text, left] = before.start < before.end ? [pair.a, before] : [pair.b, after];
    if (left.start === left.end || (await afterFirstLineEnd(pair, text, left.end - 1, left.end)))
      return { before, after };
  }
  return narrowed(rest, 0, end - ((await afterFirstLineEnd(pair, pair.a, end - tail, end)) ?? end));
}
