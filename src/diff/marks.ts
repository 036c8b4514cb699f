// Aligns a gap coarsely. Each side is cut into marks of about one size, the grain: into symbols where the texts share a
// grammar, and else into chunks of their bytes. Equal marks only propose a match, which is then checked.

import { Unit } from 'bridge:diff';
import { MAX_LEAF } from 'bridge:segment-reader';
import type { Range } from '../base/types.js';
import { concatenate } from '../input/bytes.js';
import { bytesOf, copyOf } from '../wasm/bytes.js';
import { diffModule } from '../wasm/diff.js';
import { type Gap, lengthOf, type Match } from './gap.js';
import type { Pair } from './pair.js';
import type { Stretch, Text } from './texts.js';

/** As `Mark` in assembly/backends/grammar/marks.ts: a key, and a length. */
const MARK_BYTES = 8;

/** The most that is read at a time, and the greatest grain of chunks. */
const PIECE = 524_288;
const MAX_CHUNK = PIECE / 8;

/** The grains that one slice marks by symbols. */
const SLICE_GRAINS = 16_384;

/** The marks of a range, from `start` on. */
class Marks {
  readonly pieces: Uint8Array[] = [];
  readonly start: number;
  /** Where the last one ends. */
  end: number;
  /** By mark, and one more: where it starts. */
  readonly #positions: number[];

  constructor(start: number) {
    this.start = start;
    this.end = start;
    this.#positions = [start];
  }

  add(piece: Uint8Array<ArrayBuffer>): void {
    const words = new Uint32Array(piece.buffer);
    for (let i = 1; i < words.length; i += 2) {
      this.end += words[i] as number;
      this.#positions.push(this.end);
    }
    this.pieces.push(piece);
  }

  /** Of the mark at an offset of the pieces. */
  positionAt(offset: number): number {
    return this.#positions[offset / MARK_BYTES] as number;
  }
}

const clipped = (range: Range, { start, end }: Range): Range => ({
  start: Math.max(range.start, start),
  end: Math.min(range.end, end),
});

async function markSymbols(pair: Pair, stretch: Stretch, range: Range, grain: number): Promise<Marks> {
  const { version, shift } = stretch;
  const { start, end } = clipped(range, stretch);
  const marks = new Marks(start);
  while (marks.end < end) {
    const [from, to] = [marks.end, Math.min(end, marks.end + SLICE_GRAINS * grain)];
    await pair.pace((MAX_LEAF * (to - from)) / grain);
    marks.add(
      version.run((machine, index) =>
        copyOf(machine, machine.exports.markSymbols(index, from + shift, to + shift, grain)),
      ),
    );
  }
  return marks;
}

async function markChunks(pair: Pair, text: Text, { start, end }: Range, grain: number): Promise<Marks> {
  const marks = new Marks(start);
  while (marks.end < end) {
    const to = Math.min(end, marks.end + PIECE);
    const bytes = await pair.read(text, { start: marks.end, end: to });
    marks.add(
      diffModule.workspaces.use((machine) =>
        copyOf(machine, machine.exports.markChunks(bytesOf(machine, bytes), grain, to === end)),
      ),
    );
  }
  return marks;
}

/** Whether most of both sides of a gap lies in the shared grammar. */
export function isInGrammar({ stretches }: Pair, { before, after }: Gap): boolean {
  const isMostlyIn = (range: Range, stretch: Stretch): boolean =>
    2 * lengthOf(clipped(range, stretch)) > lengthOf(range);
  return stretches !== undefined && isMostlyIn(before, stretches[0]) && isMostlyIn(after, stretches[1]);
}

/** The greatest grain up to `wanted` that a gap can be marked with. */
export function grainFor(pair: Pair, gap: Gap, wanted: number): number {
  return Math.floor(Math.min(wanted, isInGrammar(pair, gap) ? 2 ** 30 : MAX_CHUNK));
}

/** Ascending matches within a gap. */
export async function matchMarks(pair: Pair, gap: Gap, grain: number): Promise<Match[]> {
  const { before, after } = gap;
  const stretches = grain >= MAX_LEAF && isInGrammar(pair, gap) && pair.stretches;
  const [first, second] = stretches
    ? [await markSymbols(pair, stretches[0], before, grain), await markSymbols(pair, stretches[1], after, grain)]
    : [await markChunks(pair, pair.a, before, grain), await markChunks(pair, pair.b, after, grain)];
  const matches: Match[] = [];
  for (const proposed of await pair.align(concatenate(first.pieces), concatenate(second.pieces), Unit.Mark)) {
    const [a, b] = [first.positionAt(proposed.a), second.positionAt(proposed.b)];
    const limit = first.positionAt(proposed.a + proposed.length) - a;
    const length = await pair.common({ a, b, limit, backward: false });
    if (length > 0) matches.push({ a, b, length });
  }
  return matches;
}
