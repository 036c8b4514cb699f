// Fetches the pages of a long read before it comes to them. It looks further ahead as the read goes on, so a read that
// is given up early has cost little, and one that runs to its end takes few requests.

import type { Range } from '../../base/types.js';
import type { Piece } from './snapshot.js';
import type { HolderText } from './text/text.js';

/** It looks this many times as far ahead as has been read, and never beyond the piece that is being read. */
const GROWTH = 3;

export class ReadAhead {
  readonly #range: Range;
  readonly #controller = new AbortController();
  /** The next look is due when the read gets here, which is halfway through the last one. */
  #due = 0;

  constructor(range: Range) {
    this.#range = range;
  }

  /** Call when the document has been asked for up to `position`, of which the last part lies in this piece. */
  after(position: number, { shift, end: last }: Piece, text: HolderText): void {
    const end = Math.min(this.#range.end, last, position + GROWTH * (position - this.#range.start));
    if (position < this.#due || position === end || !text.readAhead) return;
    const reached = text.readAhead({ start: position + shift, end: end + shift }, this.#controller.signal) - shift;
    this.#due = reached === last ? last : (position + reached) / 2;
  }

  stop(): void {
    this.#controller.abort();
  }
}
