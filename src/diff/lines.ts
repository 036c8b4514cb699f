// Fits gaps to whole lines.
//
// Line ends are found by reading. In a shared grammar, those of long lines come from its table of line ends instead, once
// reading such lines has cost about as much as making that table does.

import type { Range } from '../base/types.js';
import { type Gap, gapOf, lengthOf, narrowed, shorterOf } from './gap.js';
import type { Pair } from './pair.js';
import type { Text } from './request.js';
import type { Stretch } from './shared.js';

const LINE_END = 10;

/** The pieces that are read for a line end grow from the one size to the other. */
const [FIRST_PIECE, LAST_PIECE] = [256, 262_144];

/** By store: the bytes of long lines that diffs have read. */
const spent = /* @__PURE__ */ new WeakMap<object, number>();

/** The stretch to ask about a range, if its table has paid. Otherwise the next piece counts towards that. */
function stretchToAsk({ a, stretches }: Pair, text: Text, range: Range, piece: number): Stretch | undefined {
  const stretch = stretches?.[text === a ? 0 : 1];
  if (!stretch || range.start < stretch.start || range.end > stretch.end) return undefined;
  const { store, size } = stretch.version;
  const bytes = (spent.get(store) ?? 0) + piece;
  spent.set(store, bytes);
  return bytes > size ? stretch : undefined;
}

/** The position after the first line end in a range, or after the last, if it has one. */
export async function afterLineEnd(pair: Pair, text: Text, range: Range, isLast = false): Promise<number | undefined> {
  let { start, end } = range;
  for (let size = FIRST_PIECE; start < end; size = Math.min(4 * size, LAST_PIECE)) {
    const stretch = size > FIRST_PIECE && stretchToAsk(pair, text, { start, end }, size);
    if (stretch) {
      const { version, shift } = stretch;
      const work = pair.library.findLineStart(version, (isLast ? end : start) + shift, isLast);
      const position = (await pair.run(work, 0)) - shift;
      return position > start && position <= end ? position : undefined;
    }
    const piece = isLast ? { start: Math.max(start, end - size), end } : { start, end: Math.min(end, start + size) };
    const bytes = (await pair.read(text, piece))();
    const offset = isLast ? bytes.lastIndexOf(LINE_END) : bytes.indexOf(LINE_END);
    if (offset >= 0) return piece.start + offset + 1;
    if (isLast) end = piece.start;
    else start = piece.end;
  }
  return undefined;
}

/** The start of the line that holds `end` in the first text. `start` starts a line. */
const lineStart = async (pair: Pair, start: number, end: number): Promise<number> =>
  (await afterLineEnd(pair, pair.a, { start, end }, true)) ?? start;

/** A gap of whole lines. */
export interface Lines {
  gap: Gap;
  /** Whether each side is at most one line, which leaves nothing to align. */
  isOneLine: boolean;
}

/** Widens all the gaps of two texts, which are trimmed, to whole lines. Those that share a line become one. */
export async function widenToLines(pair: Pair, gaps: Gap[]): Promise<Lines[]> {
  const { a, b } = pair;
  const widened: Lines[] = [];
  let open: Gap | undefined;
  let isOneLine = true;
  for (const [i, gap] of gaps.entries()) {
    const { before, after } = gap;
    const done = widened.at(-1)?.gap.before.end ?? 0;
    open ??= narrowed(gap, (await lineStart(pair, done, before.start)) - before.start, 0);
    isOneLine &&= !(await afterLineEnd(pair, a, before)) && !(await afterLineEnd(pair, b, after));
    const next = gaps[i + 1]?.before.start;
    const end = await afterLineEnd(pair, a, { start: before.end, end: next ?? a.length });
    if (end === undefined && next !== undefined) continue;
    const added = (end ?? a.length) - before.end;
    widened.push({ gap: gapOf(open.before.start, before.end + added, open.after.start, after.end + added), isOneLine });
    [open, isOneLine] = [undefined, true];
  }
  return widened;
}

/** Takes the equal lines from both ends of a gap of whole lines. */
export async function trimLines(pair: Pair, gap: Gap): Promise<Gap> {
  const { start, end } = gap.before;
  const rest = narrowed(gap, (await lineStart(pair, start, start + (await pair.head(gap)))) - start, 0);
  const tail = await pair.tail(rest);
  // The shorter side starts a line, and the longer one must do so at the same place.
  if (tail > 0 && tail === shorterOf(rest)) {
    const left = narrowed(rest, 0, tail);
    const [text, side] = lengthOf(left.before) > 0 ? [pair.a, left.before] : [pair.b, left.after];
    if (lengthOf(side) === 0 || (await afterLineEnd(pair, text, { start: side.end - 1, end: side.end }))) return left;
  }
  return narrowed(rest, 0, end - ((await afterLineEnd(pair, pair.a, { start: end - tail, end })) ?? end));
}
