// Packs text and finished segments, in their order, into as few segments as their size allows. One segment is open at a
// time. Text is appended to it, and segments are merged into it, so that their repeats are stored once.

import type { TextIndex } from '../../api/text-index.js';
import { GRAMMAR_LIMIT } from '../../base/limits.js';
import { throwIfAborted } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { SLICE } from '../../task/steps.js';
import type { FileReference } from '../format/files.js';
import type { SegmentShape } from '../format/rows.js';
import { loadSegment } from '../read/load-segment.js';
import type { Layout, Saved } from './layout.js';
import { OpenSegment } from './open-segment.js';

/** The grammar's writer holds shorter pieces back, where they do not count towards the segment's size. */
const LEAST_STEP = 1024;

// Adding to a finished segment means saving it again, which costs as much as building it did. These say when that pays.

/** A segment whose saved size is below this part of `segmentBytes` takes any text. */
const SMALL = 1 / 8;
/** A larger one takes only text that is at least this part of its saved size. */
const LEAST_TEXT = 1 / 8;
/** A segment whose saved size is below this part of `segmentBytes` joins a small or open one. */
const TINY = 1 / 32;
/** Two small ones that are joined eagerly take at most this multiple of `segmentBytes`, even if they share nothing. */
const MOST_JOINED = 1.25;
/** A larger one joins the one before it if they share this part of it. */
const LEAST_SHARED = 1 / 3;
/** After each look in vain in a row, more segments are left apart without one: 0, 1, 3, 7, and at most this many. */
const MOST_LEFT_APART = 8;
/** A segment whose saved size is below this part of its text always gets a look, which costs little beside its build. */
const REPETITIVE = 1 / 16;

/** A segment that is already a file of the collection. If it cannot be loaded, it is kept as it is. */
export interface Stored extends SegmentShape {
  file: FileReference;
  load(): Promise<TextIndex | undefined>;
}

export type Segment = Saved | Stored;

function sizeOf(segment: Segment): number {
  return 'file' in segment ? segment.file.size : segment.saved.length;
}

export class Packer {
  readonly layout: Layout;
  readonly #emit: (segment: Segment) => Promise<void>;
  readonly #signal: AbortSignal | undefined;
  /** The last segment is one of these. A finished one is loaded only when something is to join it. */
  #finished: Segment | undefined;
  #open: OpenSegment | undefined;
  #looksInVain = 0;
  #toLeaveApart = 0;

  constructor(layout: Layout, emit: (segment: Segment) => Promise<void>, signal?: AbortSignal) {
    this.layout = layout;
    this.#emit = emit;
    this.#signal = signal;
  }

  async addText(text: Uint8Array): Promise<void> {
    const step = Math.min(SLICE, Math.max(LEAST_STEP, Math.ceil(this.layout.segmentBytes / 4)));
    for (let offset = 0; offset < text.length;) {
      const open = (await this.#reopen(text.length)) ?? new OpenSegment(this.#signal);
      this.#open = open;
      const piece = text.subarray(offset, offset + Math.min(step, GRAMMAR_LIMIT.bytes - open.length));
      await open.write(piece);
      offset += piece.length;
      await pauseIfDue();
    }
  }

  /** If it is added eagerly, a small segment joins a small or open one wherever both fit. */
  async addSegment(segment: Segment, how?: 'eagerly'): Promise<void> {
    if (await this.#join(segment, how === 'eagerly')) return;
    await this.close();
    this.#finished = segment;
  }

  /** Emits the last segment. */
  async close(): Promise<void> {
    throwIfAborted(this.#signal);
    const [open, finished] = [this.#open, this.#finished];
    this.#open = undefined;
    this.#finished = undefined;
    const segment = open ? await open.save(this.layout) : finished;
    if (segment) await this.#emit(segment);
  }

  dispose(): void {
    this.#open?.free();
    this.#open = undefined;
  }

  /** Merges a segment into the last one, if that pays. */
  async #join(segment: Segment, isEager: boolean): Promise<boolean> {
    const last = this.#open ?? this.#finished;
    if (!last || last.length + segment.length > GRAMMAR_LIMIT.bytes) return false;
    const isTiny = sizeOf(segment) < this.layout.segmentBytes * TINY;
    const isSmall = isEager && sizeOf(segment) < this.layout.segmentBytes * SMALL;
    const isWorthALook = !isTiny && this.#isWorthALook(segment);
    if (!isTiny && !isSmall && !isWorthALook) return false;
    const finished = this.#finished;
    const open = await this.#reopen(isWorthALook ? Number.POSITIVE_INFINITY : 0);
    if (!open) return false;
    const index = await this.#load(segment);
    try {
      const fits = isSmall && index && open.bytes + index.byteLength <= this.layout.segmentBytes * MOST_JOINED;
      if (index && (isTiny || fits || (isWorthALook && (await open.estimateShared(index)) >= LEAST_SHARED))) {
        await open.join(index);
        this.#looksInVain = 0;
        this.#toLeaveApart = 0;
        return true;
      }
    } finally {
      index?.dispose();
    }
    this.#toLeaveApart = Math.min(2 ** this.#looksInVain++ - 1, MOST_LEFT_APART);
    if (finished) this.dispose();
    this.#finished = finished;
    return false;
  }

  #isWorthALook(segment: Segment): boolean {
    if ('file' in segment) return false;
    return this.#toLeaveApart-- <= 0 || sizeOf(segment) < segment.length * REPETITIVE;
  }

  #hasRoom(bytes: number, length: number): boolean {
    return bytes < this.layout.segmentBytes && length < GRAMMAR_LIMIT.bytes;
  }

  #load(segment: Segment): Promise<TextIndex | undefined> {
    return 'file' in segment ? segment.load() : loadSegment(segment.saved, segment, this.#signal);
  }

  /** The last segment, open for so much text. If it has no room or is not worth it, it is closed and there is none. */
  async #reopen(textBytes: number): Promise<OpenSegment | undefined> {
    throwIfAborted(this.#signal);
    const finished = this.#finished;
    const pays = finished && sizeOf(finished) < Math.max(this.layout.segmentBytes * SMALL, textBytes / LEAST_TEXT);
    const index = pays ? await this.#load(finished) : undefined;
    if (index && this.#hasRoom(index.byteLength, index.length)) {
      this.#open = new OpenSegment(this.#signal, index);
      this.#finished = undefined;
    } else {
      index?.dispose();
      if (!this.#open || !this.#hasRoom(this.#open.bytes, this.#open.length)) await this.close();
    }
    return this.#open;
  }
}
