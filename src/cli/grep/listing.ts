// What grep is asked for, and the lines that it prints about one text.

import { bytesOf } from '../io/names.js';
import { LINE_END, SMALL_PIECE_BYTES } from '../io/pieces.js';

export interface Request {
  /** None is empty or holds a line end. */
  patterns: Uint8Array[];
  /** Whether the empty pattern was given too, which every line matches. */
  matchesAll: boolean;
  shows: 'lines' | 'matches' | 'count' | 'name' | 'nothing';
  /** The most matching lines to take from each text. */
  limit: number;
  /** Unless the user says, a text is named if it is one of several. */
  withName: boolean | undefined;
  withNumber: boolean;
  withOffset: boolean;
}

/** Collects output until it is taken. */
export class Listing {
  readonly request: Request;
  /** The matching lines so far. */
  count = 0;
  /** Where the last line to be taken ends, if a scan has reached the limit. */
  stoppedAt: number | undefined;
  readonly #name: string;
  readonly #label: Uint8Array;
  #buffer = Buffer.alloc(0);
  #used = 0;

  constructor(request: Request, name: string, isOneOfMany: boolean) {
    this.request = request;
    this.#name = name;
    this.#label = bytesOf((request.withName ?? isOneOfMany) ? `${name}:` : '');
  }

  get isComplete(): boolean {
    return this.count >= this.request.limit;
  }

  get isWorthTaking(): boolean {
    return this.#used >= SMALL_PIECE_BYTES;
  }

  /** Starts the output of a line or of a match. */
  begin(number: number, offset: number): void {
    const { withNumber, withOffset } = this.request;
    if (this.#label.length > 0) this.add(this.#label);
    if (!withNumber && !withOffset) return;
    const place = (withNumber ? `${number}:` : '') + (withOffset ? `${offset}:` : '');
    this.#reserve(place.length);
    this.#used += this.#buffer.write(place, this.#used, 'latin1');
  }

  add(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.#used);
    this.#used += bytes.length;
  }

  endLine(): void {
    this.#reserve(1);
    this.#buffer[this.#used++] = LINE_END;
  }

  addMatch(number: number, offset: number, pattern: Uint8Array): void {
    this.begin(number, offset);
    this.add(pattern);
    this.endLine();
  }

  /** Adds what follows the search, if anything does. */
  addSummary(): void {
    const { shows } = this.request;
    if (shows === 'count') this.add(Buffer.concat([this.#label, Buffer.from(`${this.count}\n`)]));
    if (shows === 'name' && this.count > 0) this.add(bytesOf(`${this.#name}\n`));
  }

  /** One piece, or none if nothing has been added. */
  *take(): Generator<Uint8Array> {
    if (this.#used === 0) return;
    const piece = Buffer.from(this.#buffer.subarray(0, this.#used));
    this.#used = 0;
    yield piece;
  }

  #reserve(count: number): void {
    if (this.#used + count <= this.#buffer.length) return;
    this.#buffer = Buffer.concat([this.#buffer.subarray(0, this.#used)], 2 * (this.#used + count));
  }
}
