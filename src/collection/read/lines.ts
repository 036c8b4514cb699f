// The lines of one version of a document. Each holder knows its own line ends, and this adds them up. A segment's row
// has their total, so the segments that a document covers wholly are passed without a look.

import { checkOffset } from '../../input/options.js';
import type { Line } from '../../search/types.js';
import { pauseIfDue } from '../../task/pause.js';
import { countLeading } from '../bisect.js';
import { Tail } from '../format/tail.js';
import type { Holder } from './files.js';
import type { DocumentReader } from './reader.js';

/** A position of the document, and the number of line ends before it. */
interface Mark {
  position: number;
  ends: number;
}

function endsBefore({ view, signal }: DocumentReader, holder: Holder, position: number): number | Promise<number> {
  if (position === 0) return 0;
  const known = holder instanceof Tail || position < holder.length ? undefined : holder.lineEnds;
  return known ?? view.files.withText(holder, signal, (text) => text.countLineEnds(position, signal));
}

export class Lines {
  /** One at the start, and one after each piece that has been counted. They hold wherever the pieces move. */
  readonly #marks: Mark[] = [{ position: 0, ends: 0 }];

  async count(document: DocumentReader): Promise<number> {
    return (await this.#endsBefore(document, document.length)) + 1;
  }

  async line(document: DocumentReader, wanted: unknown): Promise<Line> {
    const number = Number.isInteger(wanted) ? (wanted as number) : 0;
    const endOf = (line: number): Promise<number> | number => (line > 0 ? this.#lineEnd(document, line - 1) : -1);
    const [before, end] = await Promise.all([endOf(number - 1), endOf(number)]);
    const start = before + 1;
    if (number < 1 || start > document.length) checkOffset('the line number', wanted, 1, await this.count(document));
    return { number, start, end };
  }

  async lineAt(document: DocumentReader, position: unknown): Promise<Line> {
    const checked = checkOffset('position', position, 0, document.length);
    return this.line(document, (await this.#endsBefore(document, checked)) + 1);
  }

  async #endsBefore(document: DocumentReader, position: number): Promise<number> {
    let mark = this.#lastMark((mark) => mark.position <= position);
    while (mark.position < position) mark = await this.#advance(document, mark, position, Number.POSITIVE_INFINITY);
    return mark.ends;
  }

  /** The position of the line end that has `before` others before it, or the document's length if there is none. */
  async #lineEnd(document: DocumentReader, before: number): Promise<number> {
    let mark = this.#lastMark((mark) => mark.ends <= before);
    while (mark.ends <= before && mark.position < document.length) {
      mark = await this.#advance(document, mark, document.length, before + 1);
    }
    return mark.ends > before ? mark.position - 1 : document.length;
  }

  #lastMark(passes: (mark: Mark) => boolean): Mark {
    return this.#marks[countLeading(this.#marks, passes) - 1] as Mark;
  }

  /** Goes on to the end of one piece, to `bound`, or to just after line end number `most`, whichever comes first. */
  async #advance(document: DocumentReader, from: Mark, bound: number, most: number): Promise<Mark> {
    await pauseIfDue(1 / 16);
    const { view, signal } = document;
    return document.atPiece(from.position, async ({ holder, shift, end }) => {
      const position = Math.min(end, bound);
      const [first, last] = await Promise.all([
        endsBefore(document, holder, from.position + shift),
        endsBefore(document, holder, position + shift),
      ]);
      const mark = { position, ends: from.ends + last - first };
      if (position === end && position > (this.#marks.at(-1) as Mark).position) this.#marks.push(mark);
      if (mark.ends < most) return mark;
      const before = first + most - from.ends - 1;
      const found = await view.files.withText(holder, signal, (text) => text.findLineEnd(before, signal));
      return { position: found + 1 - shift, ends: most };
    });
  }
}
