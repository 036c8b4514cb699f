// The lines of one version of a document. Each holder's index knows its own line ends, and this adds them up.

import { askOfLines } from '../../api/search-in-slices.js';
import type { TextIndex } from '../../api/text-index.js';
import { checkOffset } from '../../input/options.js';
import type { Line } from '../../search/types.js';
import { pauseIfDue } from '../../task/pause.js';
import { countLeading } from '../bisect.js';
import type { DocumentReader } from './reader.js';
import type { Piece } from './snapshot.js';

/** A position of the document, and the number of line ends before it. */
interface Mark {
  position: number;
  ends: number;
}

const endsBefore = (index: TextIndex, position: number): number => index.lineAt(position).number - 1;

export class Lines {
  /** One at the start, and one after each piece that has been counted. They hold wherever the pieces move. */
  readonly #marks: Mark[] = [{ position: 0, ends: 0 }];

  async count(document: DocumentReader): Promise<number> {
    return (await this.#endsBefore(document, document.length)) + 1;
  }

  async line(document: DocumentReader, wanted: unknown): Promise<Line> {
    const number = Number.isInteger(wanted) ? (wanted as number) : 0;
    const start = number > 1 ? (await this.#lineEnd(document, number - 2)) + 1 : 0;
    if (number < 1 || start > document.length) checkOffset('the line number', wanted, 1, await this.count(document));
    return { number, start, end: await this.#lineEnd(document, number - 1) };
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
    const advanceIn = (index: TextIndex, { shift, end }: Piece): Mark => {
      const others = endsBefore(index, from.position + shift) - from.ends;
      const position = Math.min(end, bound);
      const mark = { position, ends: endsBefore(index, position + shift) - others };
      if (position === end && position > (this.#marks.at(-1) as Mark).position) this.#marks.push(mark);
      return mark.ends < most ? mark : { position: index.line(others + most).end + 1 - shift, ends: most };
    };
    return document.visit(from.position, (index, piece) =>
      askOfLines(index, () => advanceIn(index, piece), document.signal),
    );
  }
}
