// A text that is read by `extract`, a piece at a time: a pool, or an index of a backend with ranks.

import type { AsyncText } from '../../api/async-text.js';
import type { TextIndex } from '../../api/text-index.js';
import type { Range } from '../../base/types.js';
import type { Scanner } from '../scanner.js';
import { END, type Stop, type Text } from './text.js';

/** Pieces grow, so that a search which ends early has read little. */
const [FIRST_PIECE, LARGEST_PIECE] = [16 * 1024, 512 * 1024];

export class ExtractedText implements Text {
  readonly start: number;
  protected readonly end: number;
  readonly #text: AsyncText | TextIndex;
  readonly #options: { signal: AbortSignal | undefined };
  #piece: Uint8Array = new Uint8Array(0);
  #pieceStart = 0;

  constructor(text: AsyncText | TextIndex, { start, end }: Range, signal: AbortSignal | undefined) {
    this.start = start;
    this.end = end;
    this.#text = text;
    this.#options = { signal };
  }

  async firstNumber(): Promise<number> {
    return this.start === 0 ? 1 : (await this.#text.lineAt(this.start, this.#options)).number;
  }

  async advance(scanner: Scanner): Promise<Stop | undefined> {
    const { position } = scanner;
    if (position >= this.#pieceStart + this.#piece.length) {
      const size = Math.min(Math.max(FIRST_PIECE, 2 * this.#piece.length), LARGEST_PIECE, this.end - position);
      this.#piece = await this.#text.extract(position, position + size, this.#options);
      this.#pieceStart = position;
    }
    scanner.feed(this.#piece.subarray(position - this.#pieceStart));
    return scanner.position === this.end ? END : undefined;
  }

  read(start: number, end: number): Uint8Array | Promise<Uint8Array> {
    const offset = this.#pieceStart;
    const isInPiece = start >= offset && end <= offset + this.#piece.length;
    return isInPiece
      ? this.#piece.subarray(start - offset, end - offset)
      : this.#text.extract(start, end, this.#options);
  }
}
