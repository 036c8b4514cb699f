// The lines around the selected ones. Each is given out once, and only those are read.

import type { Text } from './text/text.js';
import type { GrepLine } from './types.js';

const LINE_END = 10;

/** Reads grow, since the lengths of lines are not known. */
const [FIRST_READ, LARGEST_READ] = [1024, 1024 * 1024];

/** For a stretch of a text that has no loss in it. */
export class Context {
  /** The lines after the last selected one that are still to be given. */
  owed = 0;
  readonly #text: Text;
  /** The start of the first line that may still be given, and its number once any has been given. */
  #next: number;
  #number = 0;

  constructor(text: Text, start: number) {
    this.#text = text;
    this.#next = start;
  }

  /** Whether any line lies between the last one given and this one. */
  isApart(line: GrepLine): boolean {
    return this.#next < line.start;
  }

  /** For a selected line that has been given. */
  pass(line: GrepLine, after: number): void {
    this.#next = line.end + 1;
    this.#number = line.number + 1;
    this.owed = after;
  }

  /** The lines that are owed and lie before `end`, which is a line's start or the end of the text. */
  async *following(end: number): AsyncGenerator<GrepLine[]> {
    for (let size = FIRST_READ; this.owed > 0 && this.#next < end;) {
      const offset = this.#next;
      const bytes = await this.#text.read(offset, Math.min(end, offset + size));
      const lines: GrepLine[] = [];
      for (let from = 0; this.owed > 0 && from < bytes.length; this.owed--) {
        let to = bytes.indexOf(LINE_END, from);
        if (to < 0 && offset + bytes.length < end) break;
        if (to < 0) to = bytes.length;
        const place = { number: this.#number++, start: offset + from, end: offset + to };
        lines.push({ ...place, bytes: bytes.subarray(from, to), matches: false });
        from = to + 1;
        this.#next = offset + from;
      }
      if (size < LARGEST_READ || lines.length === 0) size *= 4;
      yield lines;
    }
  }

  /** Up to `count` lines before a selected one. Nothing before `floor` can be read. */
  async *preceding(line: GrepLine, count: number, floor: number): AsyncGenerator<GrepLine[]> {
    const least = Math.max(floor, this.#next);
    let [start, found] = [line.start, 0];
    for (
      let end = start - 1, size = FIRST_READ;
      found < count && start > least;
      size = Math.min(4 * size, LARGEST_READ)
    ) {
      const offset = Math.max(least, end - size);
      const bytes = await this.#text.read(offset, end);
      for (let to = bytes.length; found < count && start > least; found++) {
        to = to > 0 ? bytes.lastIndexOf(LINE_END, to - 1) : -1;
        if (to < 0 && offset > least) break;
        start = offset + to + 1;
      }
      end = offset;
    }
    [this.#next, this.#number, this.owed] = [start, line.number - found, found];
    yield* this.following(line.start);
  }
}
