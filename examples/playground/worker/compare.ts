// Lists the lines in which two documents differ, each change between a few of the lines that stay.

import { type AsyncText, type Difference, diff } from 'lzslice';
import type { Collection } from 'lzslice/collection';
import type { Compared, DiffLine, Piece, ShownDiff } from '../protocol.js';
import { toPieces } from './pieces.js';

const CONTEXT_LINES = 2;
const MAX_LINES = 1000;
const MAX_LINE_BYTES = 500;

/** One document, and the number of its next line to show. */
class Side {
  next = 1;
  readonly #text: AsyncText;
  readonly #options: { signal: AbortSignal | undefined };

  constructor(text: AsyncText, signal: AbortSignal | undefined) {
    this.#text = text;
    this.#options = { signal };
  }

  /** The number of the line that starts at a position. At the end of the text, that is one past the last. */
  async numberAt(position: number): Promise<number> {
    const { number, start } = await this.#text.lineAt(position, this.#options);
    return start === position ? number : number + 1;
  }

  async readNext(): Promise<Piece[]> {
    const { start, end } = await this.#text.line(this.next++, this.#options);
    const bytes = await this.#text.extract(start, Math.min(end, start + MAX_LINE_BYTES), this.#options);
    const pieces = toPieces(bytes, 0, bytes.length);
    if (bytes.length < end - start) pieces.push({ kind: 'note', text: ' …' });
    if (end === this.#text.length) pieces.push({ kind: 'note', text: ' (no line end)' });
    return pieces;
  }
}

async function* linesOf(a: Side, b: Side, differences: Difference[], length: number): AsyncGenerator<DiffLine> {
  /** Of the equal lines up to a position of the first document, so many at the start and at the end are shown. */
  async function* same(position: number, head: number, tail: number): AsyncGenerator<DiffLine> {
    const end = await a.numberAt(position);
    for (const skipAt = a.next + head; a.next < end;) {
      const skipped = end - tail - a.next;
      if (a.next === skipAt && skipped > 0) {
        a.next += skipped;
        b.next += skipped;
        yield { kind: 'skipped', pieces: [] };
      } else yield { kind: 'same', before: a.next, after: b.next++, pieces: await a.readNext() };
    }
  }
  for (const [i, { before, after }] of differences.entries()) {
    yield* same(before.start, i > 0 ? CONTEXT_LINES : 0, CONTEXT_LINES);
    const [aEnd, bEnd] = [await a.numberAt(before.end), await b.numberAt(after.end)];
    while (a.next < aEnd) yield { kind: 'removed', before: a.next, pieces: await a.readNext() };
    while (b.next < bEnd) yield { kind: 'added', after: b.next, pieces: await b.readNext() };
  }
  if (differences.length > 0) yield* same(length, CONTEXT_LINES, 0);
}

export async function compareDocuments(
  collection: Collection,
  names: Compared,
  signal?: AbortSignal,
): Promise<ShownDiff> {
  const a = await collection.document(names.before, { signal });
  const b = await collection.document(names.after, { signal });
  const differences = await diff(a, b, { signal });
  const lines: DiffLine[] = [];
  for await (const line of linesOf(new Side(a, signal), new Side(b, signal), differences, a.length)) {
    if (lines.push(line) > MAX_LINES) break;
  }
  return { count: differences.length, lines: lines.slice(0, MAX_LINES), capped: lines.length > MAX_LINES };
}
