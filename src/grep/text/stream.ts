// A text that streams by, and so must be held for as long as its lines may be wanted.

import { concatenate } from '../../input/bytes.js';
import type { Scanner } from '../scanner.js';
import { END, type Stop, type Text } from './text.js';

interface Held {
  bytes: Uint8Array;
  start: number;
  /** Those up to its end, once it has been scanned. */
  lineEnds: number;
}

export class StreamedText implements Text {
  readonly start = 0;
  readonly #pieces: AsyncIterator<Uint8Array>;
  readonly #held: Held[] = [];
  #end = 0;

  constructor(pieces: AsyncIterable<Uint8Array>) {
    this.#pieces = pieces[Symbol.asyncIterator]();
  }

  firstNumber(): number {
    return 1;
  }

  /** The lines of each piece are given out before the next is asked for. */
  async advance(scanner: Scanner): Promise<Stop | undefined> {
    if (scanner.position === this.#end) {
      const { done, value } = await this.#pieces.next();
      if (done) return END;
      this.#held.push({ bytes: value, start: this.#end, lineEnds: Infinity });
      this.#end += value.length;
    }
    const piece = this.#held.at(-1) as Held;
    scanner.feed(piece.bytes.subarray(scanner.position - piece.start));
    if (scanner.position === this.#end) piece.lineEnds = scanner.lineEnds;
    return undefined;
  }

  read(start: number, end: number): Uint8Array {
    const parts = this.#held
      .filter((piece) => piece.start < end && start < piece.start + piece.bytes.length)
      .map((piece) => piece.bytes.subarray(Math.max(0, start - piece.start), end - piece.start));
    return parts.length === 1 ? (parts[0] as Uint8Array) : concatenate(parts);
  }

  keep(lines: number, scanner: Scanner): number {
    const held = this.#held;
    while (held.length > 0 && (held[0] as Held).lineEnds < scanner.lineEnds - lines) held.shift();
    return held[0]?.start ?? this.#end;
  }
}
