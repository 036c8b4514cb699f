// The text of a collection's document, which lies in parts of segments and tails. The scanner has one segment at a time,
// and keeps its notes on it for as long as documents lie there.

import { INPUT_BYTES } from 'bridge:grep';
import type { Range } from '../../base/types.js';
import type { DocumentParts, Part } from '../../collection/read/parts.js';
import type { OnError } from '../../collection/types.js';
import type { Scanner } from '../scanner.js';
import { type GrammarWalk, isWorthCopying, openGrammarWalk } from './grammar-walk.js';
import { PageWalk } from './page-walk.js';
import { END, type Stop, type Text } from './text.js';

/** A part of a document that cannot be read, from the scanner's position on. */
interface Loss {
  error: unknown;
  end: number;
}

/** What the documents of one search share. */
export class Segments {
  /** By holder: why it cannot be opened. */
  readonly lost = new Map<string, unknown>();
  #walked: { id: string; walk: GrammarWalk | PageWalk } | undefined;
  /** The bytes that have been unpacked in a row from one grammar. It is copied once that would have paid. */
  #unpacked = { id: '', bytes: 0 };

  pageWalkOf(id: string | undefined): PageWalk | undefined {
    const walk = this.#walked?.id === id ? this.#walked?.walk : undefined;
    return walk instanceof PageWalk ? walk : undefined;
  }

  /** Takes the scanner through a part, up to `last` of the document, as far as the slice allows. */
  async run(scanner: Scanner, part: Part, last: number, signal: AbortSignal | undefined): Promise<Loss | undefined> {
    const { id, shift, pages, grammar } = part;
    const [start, end] = [scanner.position + shift, Math.min(last, part.end) + shift];
    if (start >= end) return undefined;
    if (pages) {
      if (!this.pageWalkOf(id)) this.#walked = undefined;
      const walk = this.pageWalkOf(id) ?? new PageWalk(scanner, pages);
      this.#walked = { id, walk };
      if (await walk.run(pages, start, end)) return undefined;
      return { error: walk.lost.get(walk.needed.page), end: Math.min(end, walk.needed.end) - shift };
    }
    let walk = this.#walked?.id === id ? this.#walked.walk : undefined;
    if (this.#unpacked.id !== id) this.#unpacked = { id, bytes: 0 };
    if (typeof walk !== 'function' && grammar && isWorthCopying(grammar, this.#unpacked.bytes + end - start)) {
      this.#walked = undefined;
      walk = await openGrammarWalk(scanner, grammar, signal);
      this.#walked = { id, walk };
    }
    if (typeof walk === 'function') walk(start, end);
    else {
      const bytes = await part.extract({ start, end: Math.min(end, start + INPUT_BYTES) });
      this.#unpacked.bytes += bytes.length;
      scanner.feed(bytes);
    }
    return undefined;
  }
}

export class DocumentText implements Text {
  readonly name: string;
  #document: DocumentParts;
  readonly #range: Range;
  readonly #segments: Segments;
  readonly #onError: OnError | undefined;
  /** The messages of the losses so far. */
  readonly #told = new Set<string>();

  /** The range may reach past the document's end. */
  constructor(document: DocumentParts, range: Range, segments: Segments, onError: OnError | undefined) {
    this.name = document.name;
    this.#document = document;
    this.#range = range;
    this.#segments = segments;
    this.#onError = onError;
  }

  get start(): number {
    return Math.min(this.#range.start, this.#document.length);
  }

  async firstNumber(): Promise<number> {
    if (this.start === 0) return 1;
    return this.#document.lineNumberAt(this.start).catch((error) => {
      if (!this.#onError || !this.#document.isLoss(error)) throw error;
      this.#tell(error);
      return Number.NaN;
    });
  }

  async advance(scanner: Scanner): Promise<Stop | undefined> {
    const [document, segments] = [this.#document, this.#segments];
    const end = Math.min(this.#range.end, document.length);
    if (scanner.position >= end) return END;
    let part: Part | undefined;
    let loss: Loss | undefined;
    try {
      loss = await document.atPart(scanner.position, segments.lost, (opened) => {
        part = opened;
        return segments.run(scanner, opened, end, document.signal);
      });
    } catch (error) {
      if (document.isGone(error) && scanner.count === 0 && this.#told.size === 0) return this.#giveWay();
      if (!this.#onError || !document.isLoss(error)) throw error;
      loss = { error, end: await this.#noteLoss(error, scanner.position, part) };
    }
    if (!loss) return scanner.position === end ? END : undefined;
    this.#tell(loss.error);
    return loss.end < end ? { resume: loss.end } : END;
  }

  read(start: number, end: number): Promise<Uint8Array> {
    return this.#document.extract({ start, end });
  }

  async #giveWay(): Promise<Stop> {
    const successor = await this.#document.successor();
    if (successor) this.#document = successor;
    return { resume: successor ? this.start : this.#document.length, isSuccessor: true };
  }

  /** Remembers what has failed, so that it is not asked for again. Returns where the loss ends. */
  async #noteLoss(error: unknown, position: number, part: Part | undefined): Promise<number> {
    const walk = part?.pages && this.#segments.pageWalkOf(part.id);
    if (part && walk && walk.needed.end - part.shift > position) {
      walk.lost.set(walk.needed.page, error);
      return Math.min(part.end, walk.needed.end - part.shift);
    }
    const { id, end } = await this.#document.placeOf(position);
    if (id !== undefined) this.#segments.lost.set(id, error);
    return end;
  }

  #tell(error: unknown): void {
    if (!this.#told.has(String(error))) this.#onError?.(error, this.name);
    this.#told.add(String(error));
  }
}
