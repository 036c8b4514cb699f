// A packing, as it is put together: segments that extend a state's text, and the rows that say where documents then lie.
// Building it needs no lock. `install` puts it into a transaction, whose state may have had small changes since.

import { checkLimit } from '../../base/limits.js';
import { concatenate } from '../../input/bytes.js';
import { pauseIfDue } from '../../task/pause.js';
import { randomWord } from '../format/encode/names.js';
import { DamagedFile, type FileReference } from '../format/files.js';
import { MAX_LINEAGE } from '../format/manifest.js';
import { byKey, type Row } from '../format/nodes.js';
import {
  addressKey,
  byAddition,
  DOCUMENT_ROWS,
  type DocumentRow,
  EXTENT_ROWS,
  type Extent,
  type ExtentRow,
  endOf,
  extentKey,
  type RecentRow,
  SEGMENT_ROWS,
  type SegmentRow,
  TEXT_LIMIT,
} from '../format/rows.js';
import { loadHolder } from '../read/indexes.js';
import type { Snapshot } from '../read/snapshot.js';
import type { Change } from './change-table.js';
import { changeTable } from './change-table.js';
import type { Layout } from './layout.js';
import { Packer, type Segment, type Stored } from './packer.js';
import { rebase } from './rebase.js';
import type { Transaction } from './transaction.js';
import { unpackedBytes } from './unpacked.js';

/** What a row needs besides its place. */
export type Label = Pick<DocumentRow, 'key' | 'stamp' | 'metadata'>;

/** An extent, and its position in its document. */
type Placed = Extent & { position: number };

/** As a part of a slice. */
const ROW_COST = 1 / 256;

const changesOf = <R extends Row>(rows: Iterable<[string, R | undefined]>): Change<R>[] =>
  Array.from(rows, ([key, row]) => ({ key, row })).sort(byKey);

/** The same bytes in as few extents as can be, of which only a sole one is empty. */
function joined(extents: readonly Extent[]): Extent[] {
  const all: Extent[] = [];
  for (const { start, length } of extents) {
    const last = all.at(-1);
    if (last && endOf(last) === start) last.length += length;
    else if (length > 0) all.push({ start, length });
  }
  return all.length > 0 ? all : extents.slice(0, 1);
}

export class Draft {
  readonly base: Snapshot;
  readonly packer: Packer;
  /** The new rows, by key. A removed document has none. */
  readonly documents = new Map<string, DocumentRow | undefined>();
  /** The length of the text, with all that the packer has been given. */
  end: number;
  /** The error of a damaged tail, for each document that it keeps from being packed. */
  readonly damaged = new Map<string, unknown>();
  readonly #save: (segment: Uint8Array) => Promise<FileReference>;
  readonly #segments = new Map<string, SegmentRow>();
  readonly #extents = new Map<string, ExtentRow>();
  /** The last extents of the documents that it has extended. */
  readonly #tips = new Map<string, Placed>();
  /** The base's recent rows, once they are folded. */
  readonly #recent = new Map<string, RecentRow>();
  /** Where the next segment starts. */
  #emitted: number;

  constructor(base: Snapshot, layout: Layout, save: (segment: Uint8Array) => Promise<FileReference>) {
    this.base = base;
    this.end = base.manifest.textLength;
    this.packer = new Packer(layout, (segment) => this.#emit(segment), base.signal);
    this.#emitted = this.end;
    this.#save = save;
  }

  /** A segment of the collection, as the packer takes it. A damaged one must not stop other documents being added. */
  stored(segment: SegmentRow): Stored {
    const load = () =>
      loadHolder(this.base.files, segment, this.base.signal).catch((error) => {
        // S3 may answer so for a segment that another writer has just deleted.
        if (error instanceof DamagedFile || error?.status === 403) return undefined;
        throw error;
      });
    return { ...segment, load };
  }

  /** Takes in the base's small changes, which every draft does first. With `reopens`, text may join the last segment. */
  async fold(reopens: boolean): Promise<void> {
    if (reopens && this.end > 0) {
      const last = await this.base.segmentAt(this.end - 1);
      this.#emitted = last.start;
      await this.packer.addSegment(this.stored(last));
    }
    const text: Uint8Array[] = [];
    for (const row of (await this.base.recent.rows()).sort(byAddition)) {
      this.#recent.set(row.key, row);
      try {
        text.push(...(await unpackedBytes(this.base, row)));
      } catch (error) {
        if (!(error instanceof DamagedFile)) throw error;
        this.damaged.set(row.key, error);
        continue;
      }
      if (row.isRemoved) this.documents.set(row.key, undefined);
      else await this.extend(row, this.claim(row.length - row.packed));
      await pauseIfDue(ROW_COST);
    }
    await this.packer.addText(concatenate(text));
  }

  /** Where the next bytes that the packer is given will lie. */
  claim(length: number): Extent {
    checkLimit(this.end + length, TEXT_LIMIT);
    this.end += length;
    return { start: this.end - length, length };
  }

  async find(key: string): Promise<DocumentRow | undefined> {
    return this.documents.has(key) ? this.documents.get(key) : this.base.find(key);
  }

  /** Makes a document of these extents, of which there is at least one. */
  place({ key, stamp, metadata }: Label, extents: readonly Extent[]): void {
    const [{ start, length: head }, ...later] = joined(extents) as [Extent, ...Extent[]];
    let length = head;
    for (const extent of later) {
      this.#putExtent(start, { ...extent, position: length });
      length += extent.length;
    }
    this.documents.set(key, { key, length, packed: length, start, head, stamp, metadata });
  }

  /** Puts an extent after a document's packed bytes. */
  async extend(row: DocumentRow, added: Extent): Promise<void> {
    const { key, start, packed, stamp, metadata } = row;
    if (packed === 0) return this.place(row, [added]);
    let { head } = row;
    if (added.length > 0) {
      const last = this.#tips.get(key) ?? (await this.base.extentAt(row, packed - 1));
      const tip =
        endOf(last) === added.start ? { ...last, length: last.length + added.length } : { ...added, position: packed };
      this.#tips.set(key, tip);
      if (tip.position === 0) head = tip.length;
      else this.#putExtent(start, tip);
    }
    const length = packed + added.length;
    this.documents.set(key, { key, length, packed: length, start, head, stamp, metadata });
  }

  /** Those that the packer has given back so far, in order. */
  get segments(): SegmentRow[] {
    return [...this.#segments.values()];
  }

  /** Whether the packer, once closed, has given back just these segments. */
  hasOnly(segments: readonly SegmentRow[]): boolean {
    return (
      this.#segments.size === segments.length &&
      segments.every(({ key, file }) => this.#segments.get(key)?.file.name === file.name)
    );
  }

  /** The transaction's tables, but for the recent one, must be those of the base. */
  async install(transaction: Transaction): Promise<void> {
    await this.packer.close();
    const { state } = transaction;
    let { documentCount, documentLength, lineage } = state.manifest;
    if (this.end > state.manifest.textLength) lineage = [...lineage, randomWord()].slice(-MAX_LINEAGE);
    const documents = await changeTable(state.documents, changesOf(this.documents), {
      ...transaction.editor(DOCUMENT_ROWS),
      onChange: ({ key, row }, old) => {
        const recent = this.#recent.get(key);
        const counted = recent?.isRemoved ? undefined : (recent ?? old);
        documentCount += Number(row !== undefined) - Number(counted !== undefined);
        documentLength += (row?.length ?? 0) - (counted?.length ?? 0);
      },
    });
    // A reopened segment keeps its start, so its new row takes the old one's place.
    const segments = await changeTable(state.segments, changesOf(this.#segments), transaction.editor(SEGMENT_ROWS));
    const extents = await changeTable(state.extents, changesOf(this.#extents), transaction.editor(EXTENT_ROWS));
    transaction.update({ documents, segments, extents, documentCount, documentLength, lineage, textLength: this.end });
    await rebase(transaction, {
      generation: this.base.manifest.generation,
      recent: this.#recent,
      documents: this.documents,
    });
  }

  #putExtent(documentStart: number, { start, length, position }: Placed): void {
    const key = extentKey(documentStart, position);
    this.#extents.set(key, { key, start, length });
  }

  async #emit(segment: Segment): Promise<void> {
    const file = 'file' in segment ? segment.file : await this.#save(segment.saved);
    const key = addressKey(this.#emitted);
    const { length, directoryBytes, lineEnds } = segment;
    this.#segments.set(key, { key, start: this.#emitted, length, directoryBytes, lineEnds, file });
    this.#emitted += segment.length;
  }
}

/** Runs `fill` on a draft whose segments the transaction writes at once. */
export async function withDraft<T>(
  transaction: Transaction,
  layout: Layout,
  fill: (draft: Draft) => Promise<T>,
  base = transaction.state,
): Promise<T> {
  const draft = new Draft(base, layout, (segment) => transaction.write('segment', segment));
  try {
    return await fill(draft);
  } finally {
    draft.packer.dispose();
  }
}
