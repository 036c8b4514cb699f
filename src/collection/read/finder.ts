// Finds one pattern in documents, a piece at a time. A match lies within a piece, where the holder's index finds it, or
// crosses the piece's end, where a few bytes from both sides are compared.

import { findMatchesInSlices } from '../../api/search-in-slices.js';
import type { TextIndex } from '../../api/text-index.js';
import type { Range } from '../../base/types.js';
import { concatenate } from '../../input/bytes.js';
import type { Sought } from '../../search/options.js';
import { countLeading } from '../bisect.js';
import { endOf } from '../format/rows.js';
import { Tail } from '../format/tail.js';
import { type Holder, idOf } from './files.js';
import { withRange } from './indexes.js';
import type { DocumentReader } from './reader.js';
import type { Piece } from './snapshot.js';

/** What is remembered of holders stays within so many positions, and so many bytes. */
const MAX_POSITIONS = 2 ** 20;
const MAX_EDGE_BYTES = 2 ** 24;

/** All the matches that start in a range of a holder's text. */
interface Window extends Range {
  positions: Uint32Array;
}

/** All the matches in a document from some position up to `end`. */
export interface Batch {
  /** To be shifted back by `shift`. */
  positions: ArrayLike<number>;
  shift: number;
  end: number;
  /** After the document's end, no match starts within so many bytes of the holder's text. */
  quietBytes: number;
}

/** Of a search in many documents. */
export interface Many {
  /** The sum of their ranges' lengths. */
  bytes: number;
  /**
   * The addresses, ascending, where the extents of grown documents start and end. The bytes around them are remembered
   * too, or each of the documents that grew in turn would load every segment again.
   */
  cuts: readonly number[];
}

const lengthOf = (holder: Holder): number => (holder instanceof Tail ? holder.text.length : holder.length);

const inLowerCase = (bytes: Uint8Array): Uint8Array =>
  bytes.map((byte) => (byte >= 65 && byte <= 90 ? byte + 32 : byte));

/** By Knuth, Morris and Pratt. The text is at most twice as long as the pattern. */
function findAcross(text: Uint8Array, pattern: Uint8Array): number[] {
  const borders = new Uint32Array(pattern.length + 1);
  function advance(matched: number, byte: number | undefined): number {
    let length = matched;
    while (length > 0 && pattern[length] !== byte) length = borders[length] as number;
    return pattern[length] === byte ? length + 1 : 0;
  }
  for (let i = 1; i < pattern.length; i++) borders[i + 1] = advance(borders[i] as number, pattern[i]);
  const positions: number[] = [];
  for (let i = 0, matched = 0; i < text.length; i++) {
    matched = advance(matched, text[i]);
    if (matched === pattern.length) positions.push(i + 1 - matched);
  }
  return positions;
}

export class Finder {
  readonly #pattern: Uint8Array;
  readonly #ignoreCase: boolean;
  readonly #many: Many | undefined;
  readonly #windows = new Map<string, Window>();
  /** The bytes on both sides of a cut, by its holder and its position there. */
  readonly #edges = new Map<string, { start: number; bytes: Uint8Array }>();
  #positions = 0;

  /** With `many`, each holder that is loaded whole is searched to its end and remembered. */
  constructor({ pattern, ignoreCase }: Sought, many?: Many) {
    this.#pattern = ignoreCase ? inLowerCase(pattern) : pattern;
    this.#ignoreCase = ignoreCase;
    this.#many = many;
  }

  /** The next matches within a range, of which about `limit` are wanted. */
  async next(document: DocumentReader, { start, end }: Range, limit: number): Promise<Batch> {
    const inside = await document.atPiece(start, async (piece) => {
      const stop = Math.min(piece.end, end);
      if (stop - start < this.#pattern.length) return stop;
      const window = await this.#windowAt(document, piece, { start, end: stop }, limit);
      const { shift } = piece;
      const until = Math.min(window.end, stop + shift - this.#pattern.length + 1);
      const before = (bound: number): number => countLeading(window.positions, (position) => position < bound);
      const after = document.length + shift;
      const quietBytes = (window.positions[before(after)] ?? window.end) - after;
      const positions = window.positions.subarray(before(start + shift), before(until));
      return { positions, shift, end: until - shift, quietBytes };
    });
    if (typeof inside !== 'number') return inside;
    return {
      positions: await this.across(document, { start, end }, inside),
      shift: -start,
      end: inside,
      quietBytes: 0,
    };
  }

  /** The matches within a range that cross `cut`, which is less than a pattern's length from its start. */
  async across(document: DocumentReader, { start, end }: Range, cut: number): Promise<number[]> {
    const reach = Math.min(end, cut + this.#pattern.length - 1);
    if (reach - start < this.#pattern.length) return [];
    const sides = [
      await this.#beside(document, { start, end: cut }, cut),
      await this.#beside(document, { start: cut, end: reach }, cut),
    ];
    const text = concatenate(sides);
    return findAcross(this.#ignoreCase ? inLowerCase(text) : text, this.#pattern);
  }

  async #beside(document: DocumentReader, range: Range, cut: number): Promise<Uint8Array> {
    const known = await document.atPiece(range.start, ({ holder, shift, end }) => {
      const edge = range.end <= end ? this.#edges.get(`${idOf(holder)} ${cut + shift}`) : undefined;
      return edge?.bytes.subarray(range.start + shift - edge.start, range.end + shift - edge.start);
    });
    return known ?? document.extract(range);
  }

  async #windowAt(document: DocumentReader, { holder, shift }: Piece, range: Range, limit: number): Promise<Window> {
    const start = range.start + shift;
    const known = this.#windows.get(idOf(holder));
    if (known && known.start <= start && start < known.end) return known;
    const find = async (index: TextIndex, origin: number): Promise<Window> => {
      const isWhole = this.#many !== undefined && index.length === lengthOf(holder);
      if (isWhole && !known) this.#noteEdges(holder, index);
      const end = isWhole ? index.length : range.end + shift;
      const search = {
        pattern: this.#pattern,
        ignoreCase: this.#ignoreCase,
        start: start - origin,
        end: end - origin,
        limit,
      };
      const found = await findMatchesInSlices(index, search, document.signal);
      const positions = origin === 0 ? found : found.map((position) => position + origin);
      const isCut = positions.length === limit;
      return { start, end: isCut ? (positions.at(-1) as number) + 1 : end - this.#pattern.length + 1, positions };
    };
    const window = await withRange(document, holder, { start, end: range.end + shift }, find, this.#many?.bytes);
    this.#positions += window.positions.length - (known?.positions.length ?? 0);
    if (this.#positions > MAX_POSITIONS) {
      this.#windows.clear();
      this.#positions = window.positions.length;
    }
    this.#windows.set(idOf(holder), window);
    return window;
  }

  #noteEdges(holder: Holder, index: TextIndex): void {
    const cuts = this.#many?.cuts;
    if (!cuts?.length || holder instanceof Tail) return;
    const reach = this.#pattern.length - 1;
    const [from, to] = [holder.start, endOf(holder)].map((bound) => countLeading(cuts, (cut) => cut < bound));
    for (const cut of [0, index.length, ...cuts.slice(from, to).map((address) => address - holder.start)]) {
      if (this.#edges.size * (2 * reach + 128) > MAX_EDGE_BYTES) return;
      const start = Math.max(0, cut - reach);
      this.#edges.set(`${idOf(holder)} ${cut}`, {
        start,
        bytes: index.extract(start, Math.min(index.length, cut + reach)),
      });
    }
  }
}
