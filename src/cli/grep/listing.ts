// What grep is asked for, and the lines that it prints about one text.

import type { FindMatches } from '../../grep/longest-matches.js';
import type { Search, Wanted } from '../../grep/search.js';
import type { GrepLine } from '../../grep.js';
import { bytesOf } from '../io/names.js';
import { LINE_END, SMALL_PIECE_BYTES } from '../io/pieces.js';

/** Its limit is that of each text. */
export interface Request extends Wanted {
  search: Search;
  invert: boolean;
  /** `name` is printed for a text with a selected line, and `lack` for one without. */
  shows: 'lines' | 'count' | 'name' | 'lack' | 'nothing';
  /** If it has this, only the matches in a line are printed. */
  findMatches: FindMatches | undefined;
  /** Whether `--` stands between lines that are not neighbours. */
  separates: boolean;
  /** Unless the user says, a text is named if it is one of several. */
  withName: boolean | undefined;
  withNumber: boolean;
  withOffset: boolean;
}

const NOTHING = Buffer.alloc(0);
const SEPARATOR = Buffer.from('--');

/** Collects output until it is taken. */
export class Listing {
  readonly request: Request;
  /** The selected lines so far. */
  count = 0;
  /** Whether any line has been listed, of this text or of an earlier one. */
  hasLines: boolean;
  /** Where the line after the last selected one starts, once the limit is reached. */
  stoppedAt: number | undefined;
  readonly #name: string;
  #nameBytes: Uint8Array | undefined;
  readonly #isNamed: boolean;
  /** Where the line after the last listed one starts. */
  #next = -1;
  #buffer = NOTHING;
  #used = 0;

  constructor({ request, hasLines }: Pick<Listing, 'request' | 'hasLines'>, name: string, isOneOfMany: boolean) {
    this.request = request;
    this.hasLines = hasLines;
    this.#name = name;
    this.#isNamed = request.withName ?? isOneOfMany;
  }

  get isWorthTaking(): boolean {
    return this.#used >= SMALL_PIECE_BYTES;
  }

  addLine(line: GrepLine): void {
    const { shows, limit, separates, findMatches, invert } = this.request;
    if (line.matches && ++this.count === limit) this.stoppedAt = line.end + 1;
    if (shows !== 'lines') return;
    if (separates && this.hasLines && line.start !== this.#next) this.#end(SEPARATOR);
    this.hasLines = true;
    this.#next = line.end + 1;
    if (!findMatches) this.#addPart(line, 0, line.bytes);
    else if (line.matches !== invert) {
      const ends = findMatches(line.bytes);
      for (let i = 0; i < ends.length; i += 2) {
        this.#addPart(line, ends[i] as number, line.bytes.subarray(ends[i], ends[i + 1]));
      }
    }
  }

  /** Adds what follows the search, if anything does. */
  addSummary(): void {
    const { shows } = this.request;
    if (shows === 'count') {
      this.#begin(':', `${this.count}`);
      this.#end();
    } else if (shows === (this.count > 0 ? 'name' : 'lack')) this.#end(bytesOf(this.#name));
  }

  /** One piece, or none if nothing has been added. */
  *take(): Generator<Uint8Array> {
    if (this.#used === 0) return;
    const piece = Buffer.from(this.#buffer.subarray(0, this.#used));
    this.#used = 0;
    yield piece;
  }

  #addPart({ number, start, matches }: GrepLine, offset: number, bytes: Uint8Array): void {
    const { withNumber, withOffset } = this.request;
    const mark = matches ? ':' : '-';
    this.#begin(mark, (withNumber ? number + mark : '') + (withOffset ? start + offset + mark : ''));
    this.#end(bytes);
  }

  /** Starts a line of output with the name and a mark, if the text is named, and with some ASCII. */
  #begin(mark: string, fields: string): void {
    this.#nameBytes ??= bytesOf(this.#isNamed ? this.#name : '');
    this.#add(this.#nameBytes);
    const text = this.#isNamed ? mark + fields : fields;
    this.#reserve(text.length);
    if (text) this.#used += this.#buffer.write(text, this.#used, 'latin1');
  }

  #end(bytes?: Uint8Array): void {
    if (bytes) this.#add(bytes);
    this.#reserve(1);
    this.#buffer[this.#used++] = LINE_END;
  }

  #add(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.#used);
    this.#used += bytes.length;
  }

  #reserve(count: number): void {
    if (this.#used + count <= this.#buffer.length) return;
    this.#buffer = Buffer.concat([this.#buffer.subarray(0, this.#used)], 2 * this.#used + count + 64);
  }
}
