// Searches a text as it streams by. Lines may be of any length: only the part of one before its first match is held,
// and only if lines are to be printed.

import { asBuffer } from '../io/names.js';
import { LINE_END, type Pieces } from '../io/pieces.js';
import type { Listing } from './listing.js';
import { Matcher } from './matcher.js';

class Scanner {
  readonly #listing: Listing;
  /** A match that starts within this many bytes of a piece's end may go on in the next. */
  readonly #overlap: number;
  /** The bytes in hand, their offset in the text, and how many of them are dealt with. */
  #window: Buffer = Buffer.alloc(0);
  #offset: number;
  #at = 0;
  /** The current line. Its number is kept up only if it is to be printed. */
  #number = 1;
  #lineStart: number;
  #matched = false;
  #held: Uint8Array[] = [];

  constructor(listing: Listing, offset: number) {
    this.#offset = offset;
    this.#lineStart = offset;
    this.#listing = listing;
    this.#overlap = listing.request.patterns.reduce((most, { length }) => Math.max(most, length - 1), 0);
  }

  get isDone(): boolean {
    const { isComplete, request } = this.#listing;
    return isComplete && !(this.#matched && request.shows !== 'name' && request.shows !== 'nothing');
  }

  /** Without a piece, the text has ended. */
  *feed(piece?: Uint8Array): Generator<Uint8Array> {
    const listing = this.#listing;
    const rest = this.#window.subarray(this.#at);
    const window = !piece ? rest : rest.length > 0 ? Buffer.concat([rest, piece]) : asBuffer(piece);
    this.#window = window;
    this.#offset += this.#at;
    this.#at = 0;
    const settled = piece ? Math.max(window.length - this.#overlap, window.lastIndexOf(LINE_END) + 1) : window.length;
    const matcher = new Matcher(listing.request.patterns, (pattern) => (from) => window.indexOf(pattern, from));
    while (this.#at < settled && !this.isDone) {
      if (!this.#matched) {
        const start = listing.request.matchesAll ? this.#at : matcher.next(this.#at).start;
        this.#passOver(Math.min(start, settled));
        if (start >= settled) break;
        this.#enterLine();
        for (const held of this.#held.splice(0)) {
          listing.add(held);
          if (listing.isWorthTaking) yield* listing.take();
        }
      }
      this.#followLine(matcher, settled);
    }
    if (!piece && this.#matched && listing.request.shows === 'lines') listing.endLine();
    yield* listing.take();
  }

  /** Moves on over bytes in which no match starts. */
  #passOver(end: number): void {
    const window = this.#window;
    const { shows, withNumber } = this.#listing.request;
    const lastEnd = end > this.#at ? window.lastIndexOf(LINE_END, end - 1) : -1;
    if (lastEnd >= this.#at) {
      for (let at = this.#at; withNumber && at <= lastEnd; at = window.indexOf(LINE_END, at) + 1) this.#number++;
      this.#at = lastEnd + 1;
      this.#lineStart = this.#offset + this.#at;
      this.#held = [];
    }
    if (shows === 'lines' && end > this.#at) this.#held.push(window.subarray(this.#at, end));
    this.#at = end;
  }

  #enterLine(): void {
    this.#matched = true;
    this.#listing.count++;
    if (this.#listing.request.shows === 'lines') this.#listing.begin(this.#number, this.#lineStart);
  }

  /** Prints on in a matching line, to its end or as far as is settled. */
  #followLine(matcher: Matcher, settled: number): void {
    const listing = this.#listing;
    const lineEnd = this.#window.indexOf(LINE_END, this.#at);
    const stop = lineEnd < 0 ? settled : lineEnd + 1;
    if (listing.request.shows === 'lines') listing.add(this.#window.subarray(this.#at, stop));
    while (listing.request.shows === 'matches') {
      const { start, pattern } = matcher.next(this.#at);
      if (start >= stop) break;
      listing.addMatch(this.#number, this.#offset + start, pattern);
      this.#at = start + pattern.length;
    }
    this.#at = Math.max(this.#at, stop);
    if (lineEnd < 0) return;
    this.#matched = false;
    this.#number++;
    this.#lineStart = this.#offset + stop;
    if (listing.isComplete) listing.stoppedAt = this.#lineStart;
  }
}

/** The output for each piece comes before the next piece is asked for. The pieces start at `offset` of their text. */
export async function* scanText(pieces: Pieces, listing: Listing, offset = 0): AsyncGenerator<Uint8Array> {
  const scanner = new Scanner(listing, offset);
  for await (const piece of pieces) {
    yield* scanner.feed(piece);
    if (scanner.isDone) return;
  }
  yield* scanner.feed();
}
