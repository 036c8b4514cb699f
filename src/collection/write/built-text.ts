// The text of a large change, as the segments that its first transaction wrote. If another writer commits first, a later
// draft takes them as they are. Only the first may be saved again, since it may begin with text of the old state.

import { endOf, type SegmentRow } from '../format/rows.js';
import { loadHolder } from '../read/indexes.js';
import { cutDown } from './cut-down.js';
import type { Draft } from './draft.js';
import type { Saved } from './layout.js';
import type { Transaction } from './transaction.js';

export class BuiltText {
  readonly #start: number;
  readonly #segments: SegmentRow[];
  /** The first segment, without what lies before the text. */
  #cut: Saved | undefined;

  /** The text is the last `length` bytes of the segments. */
  constructor(segments: SegmentRow[], length: number) {
    this.#start = endOf(segments.at(-1)) - length;
    this.#segments = segments.filter((segment) => endOf(segment) > this.#start);
  }

  async addTo(draft: Draft, transaction: Transaction): Promise<void> {
    const { files, signal } = draft.base;
    for (const segment of this.#segments) {
      transaction.keep(segment.file);
      if (segment.start >= this.#start) {
        await draft.packer.addSegment(draft.stored(segment));
      } else {
        const own = { start: this.#start - segment.start, end: segment.length };
        this.#cut ??= await cutDown(loadHolder(files, segment, signal), [own], { ...draft.packer.layout, signal });
        await draft.packer.addSegment(this.#cut);
      }
    }
  }
}
