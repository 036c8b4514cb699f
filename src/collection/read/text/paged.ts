// The text of a paged segment. A read takes the pages of spans that cover it, and then their pages of leaves together.

import { COPIES, GROUP_LEAVES } from 'bridge:segment-reader';
import { newBytes } from '../../../base/errors.js';
import type { Range } from '../../../base/types.js';
import { checksumBytes } from '../../../format/envelope.js';
import { throwIfAborted } from '../../../task/abort.js';
import { pauseIfDue } from '../../../task/pause.js';
import { countLineEnds, findLineEnd } from '../../../wasm/segment-reader.js';
import { countLeading } from '../../bisect.js';
import { malformed } from '../../format/fields.js';
import {
  type Directory,
  type LeafPage,
  readDirectory,
  readLeafPage,
  readSpanPage,
  type SpanPage,
  shareOf,
} from '../../format/paged.js';
import type { SegmentRow } from '../../format/rows.js';
import { type ReadRange, StoredPages } from './stored-pages.js';
import type { SegmentText } from './text.js';

type Signal = AbortSignal | undefined;
type Page = LeafPage | SpanPage;

/** A request takes in unwanted pages of up to this part of the text that is read. */
const GAP_SHARE = 1 / 16;

/** A segment is used heavily once it has taken so many requests, and they have brought half of its file. */
const HEAVY_REQUESTS = 16;

/** One look ahead decodes no more pages of spans. */
const MOST_PAGES_AHEAD = 16;

/** The spans of one page that a range touches, from `start` up to `end`, and the position of that page in the text. */
interface Spans extends Range {
  page: SpanPage;
  base: number;
}

const at = (numbers: ArrayLike<number>, index: number): number => numbers[index] as number;

/** The index of the last of ascending sums that is at most `value`. */
const floor = (sums: ArrayLike<number>, value: number): number => countLeading(sums, (sum) => sum <= value) - 1;

const weigh = (page: Page): number => Object.values(page).reduce((sum, array) => sum + (array.byteLength ?? 0), 0);

/** The bytes that a span is copies of. Most spans are one copy. */
function unitOf(page: SpanPage, index: number, { first, bytes, starts }: LeafPage): Uint8Array {
  const leaf = at(page.leaves, index) - first;
  const skip = at(page.skips, index);
  const length = shareOf(page.positions, index);
  const isCopies = skip === COPIES >>> 0;
  const start = at(starts, leaf) + (isCopies ? 0 : skip);
  const end = isCopies ? at(starts, leaf + 1) : start + length;
  if (end > bytes.length || length % (end - start) !== 0) throw malformed('a span does not fit its leaves');
  return bytes.subarray(start, end);
}

/** Fills a range of `target` with copies of `unit`, of which one starts at `origin`. */
function repeat(target: Uint8Array, start: number, end: number, unit: Uint8Array, origin: number): void {
  const phase = (start - origin) % unit.length;
  const second = Math.min(end, start + unit.length - phase);
  target.set(unit.subarray(phase, phase + second - start), start);
  if (second < end) target.set(unit.subarray(0, end - second), second);
  for (let done = unit.length; second + done < end; done *= 2) {
    target.copyWithin(second + done, second, Math.min(second + done, end - done));
  }
}

/** Copies what some spans have of a text that starts `shift` bytes into their page. Their leaves are all in one page. */
function copySpans(page: SpanPage, indexes: number[], leaves: LeafPage, text: Uint8Array, shift: number): void {
  for (const index of indexes) {
    const unit = unitOf(page, index, leaves);
    const start = at(page.positions, index) - shift;
    const end = at(page.positions, index + 1) - shift;
    if (start >= 0 && end <= text.length && end - start === unit.length) text.set(unit, start);
    else repeat(text, Math.max(start, 0), Math.min(end, text.length), unit, start);
  }
}

export class PagedText implements SegmentText {
  readonly directory: Directory;
  readonly stored: StoredPages;
  /** What queries on copies of its ranges have cost. `withRange` keeps count. */
  spent = 0;
  readonly #segment: SegmentRow;
  readonly #opening: Uint8Array;
  /** Oldest first. */
  readonly #decoded = new Map<number, Page>();
  readonly #maxDecodedBytes: number;
  #decodedBytes = 0;
  #isHeavy = false;

  /** `opening` is the directory, or all of the file. */
  constructor(segment: SegmentRow, opening: Uint8Array, read: ReadRange, maxDecodedBytes: number) {
    this.directory = readDirectory(opening, segment.file.size, segment);
    this.#segment = segment;
    this.#opening = opening.slice(0, segment.directoryBytes);
    this.stored = new StoredPages(this.directory.offsets, read);
    this.stored.keep(opening, 0);
    this.#maxDecodedBytes = maxDecodedBytes;
  }

  get bytes(): number {
    return 4 * this.#opening.length + this.stored.bytes + this.#decodedBytes;
  }

  async extract(range: Range, signal: Signal): Promise<Uint8Array<ArrayBuffer>> {
    const all = await this.#spansOf(range, signal);
    const numbers = this.#leafPagesOf(all);
    if (!this.stored.has(numbers)) await this.#fetch(numbers, range, signal);
    const text = newBytes(range.end - range.start);
    for (const { page, base, start, end } of all) {
      // By their pages of leaves, so that each of those is decoded once however few can be kept.
      const groups = new Map<number, number[]>();
      for (let index = start; index < end; index++) {
        const number = this.#leafPageOf(page, index);
        if (!groups.get(number)?.push(index)) groups.set(number, [index]);
      }
      for (const [number, indexes] of groups) {
        const leaves = (this.#decoded.get(number) ?? (await this.#decode(number, signal))) as LeafPage;
        copySpans(page, indexes, leaves, text, range.start - base);
      }
    }
    return text;
  }

  readAhead({ start, end }: Range, signal: AbortSignal): number {
    const { positions } = this.directory;
    const range = { start, end: Math.min(end, positions[floor(positions, start) + MOST_PAGES_AHEAD] ?? end) };
    this.#spansOf(range, signal)
      .then((all) => this.stored.fetch(this.#leafPagesOf(all), GAP_SHARE * (range.end - start), signal))
      .catch(() => {});
    return range.end;
  }

  async countLineEnds(before: number, signal: Signal): Promise<number> {
    const { positions, lineEnds } = this.directory;
    const number = floor(positions, before);
    const inPage = before - at(positions, number);
    if (inPage === 0 || shareOf(lineEnds, number) === 0) return at(lineEnds, number);
    const page = await this.#spanPage(number, signal);
    const index = floor(page.positions, inPage);
    const [earlier, offset] = [at(lineEnds, number) + at(page.lineEnds, index), inPage - at(page.positions, index)];
    if (offset === 0 || shareOf(page.lineEnds, index) === 0) return earlier;
    const [unit, count] = await this.#linesOf(page, index, signal);
    return earlier + Math.floor(offset / unit.length) * count + countLineEnds(unit.subarray(0, offset % unit.length));
  }

  async findLineEnd(before: number, signal: Signal): Promise<number> {
    const { positions, lineEnds } = this.directory;
    const number = floor(lineEnds, before);
    const page = await this.#spanPage(number, signal);
    const index = floor(page.lineEnds, before - at(lineEnds, number));
    const inSpan = before - at(lineEnds, number) - at(page.lineEnds, index);
    const [unit, count] = await this.#linesOf(page, index, signal);
    const start = at(positions, number) + at(page.positions, index) + Math.floor(inSpan / count) * unit.length;
    return start + findLineEnd(unit, inSpan % count);
  }

  file(signal: Signal): Promise<Uint8Array> {
    return this.stored.join(this.#opening, checksumBytes(this.#segment.file.checksum), signal);
  }

  dispose(): void {
    this.stored.close();
  }

  /** A span's unit, and the line ends in that. */
  async #linesOf(page: SpanPage, index: number, signal: Signal): Promise<[Uint8Array, number]> {
    const unit = unitOf(page, index, (await this.#page(this.#leafPageOf(page, index), signal)) as LeafPage);
    const count = countLineEnds(unit);
    if (count * (shareOf(page.positions, index) / unit.length) === shareOf(page.lineEnds, index)) return [unit, count];
    throw malformed('a span has other line ends than it says');
  }

  async #spansOf(range: Range, signal: Signal): Promise<Spans[]> {
    const { positions, leafPages } = this.directory;
    const numbers: number[] = [];
    for (let i = floor(positions, range.start); at(positions, i) < range.end; i++) numbers.push(leafPages + i);
    if (!this.stored.has(numbers)) await this.#fetch(numbers, range, signal);
    const all: Spans[] = [];
    for (const number of numbers) {
      const page = (this.#decoded.get(number) ?? (await this.#decode(number, signal))) as SpanPage;
      const base = at(positions, number - leafPages);
      const start = Math.max(0, floor(page.positions, range.start - base));
      const end = Math.min(page.leaves.length, floor(page.positions, range.end - 1 - base) + 1);
      all.push({ page, base, start, end });
    }
    return all;
  }

  #leafPagesOf(all: Spans[]): number[] {
    const numbers = new Set<number>();
    for (const { page, start, end } of all) {
      for (let index = start; index < end; index++) numbers.add(this.#leafPageOf(page, index));
    }
    return [...numbers];
  }

  /** The rest of a file that is used heavily costs no more than what has come, and spares later reads their waits. */
  async #fetch(pages: number[], { start, end }: Range, signal: Signal): Promise<void> {
    const stored = this.stored;
    if (!this.#isHeavy && stored.sent >= HEAVY_REQUESTS && stored.bytes >= this.#segment.file.size / 2) {
      this.#isHeavy = true;
      await stored.fetchAll(signal)?.catch(() => {});
    }
    await stored.fetch(pages, GAP_SHARE * (end - start), signal);
  }

  #leafPageOf(page: SpanPage, index: number): number {
    return at(this.directory.pageOfGroup, Math.floor(at(page.leaves, index) / GROUP_LEAVES));
  }

  #spanPage(number: number, signal: Signal): Promise<SpanPage> {
    return this.#page(this.directory.leafPages + number, signal) as Promise<SpanPage>;
  }

  async #page(number: number, signal: Signal): Promise<Page> {
    return this.#decoded.get(number) ?? this.#decode(number, signal);
  }

  async #decode(number: number, signal: Signal): Promise<Page> {
    await pauseIfDue(1 / 4);
    throwIfAborted(signal);
    const stored = await this.stored.get(number, signal);
    const known = this.#decoded.get(number);
    if (known) return known;
    try {
      const page = (number < this.directory.leafPages ? readLeafPage : readSpanPage)(this.directory, number, stored);
      this.#decoded.set(number, page);
      this.#decodedBytes += weigh(page);
      for (const [oldest, dropped] of this.#decoded) {
        if (this.#decodedBytes <= this.#maxDecodedBytes) break;
        this.#decoded.delete(oldest);
        this.#decodedBytes -= weigh(dropped);
      }
      return page;
    } catch (error) {
      this.stored.forget(number);
      throw error;
    }
  }
}
