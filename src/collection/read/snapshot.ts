// A collection as one manifest describes it, for the reads of one call.

import { throwIfAborted } from '../../task/abort.js';
import { countLeading } from '../bisect.js';
import { type FileReference, MANIFEST } from '../format/files.js';
import type { Manifest, TailRow } from '../format/manifest.js';
import { type BranchRow, byKey, type Row, type RowCodec, type TableNode } from '../format/nodes.js';
import {
  addressKey,
  DOCUMENT_ROWS,
  type DocumentRow,
  EXTENT_ROWS,
  type Extent,
  type ExtentRow,
  endOf,
  extentKey,
  isRecent,
  positionOf,
  RECENT_ROWS,
  type RecentRow,
  SEGMENT_ROWS,
  type SegmentRow,
} from '../format/rows.js';
import type { Tail } from '../format/tail.js';
import { quoteKey } from '../names.js';
import { Table } from '../table.js';
import type { CollectionInfo } from '../types.js';
import type { Files, Holder } from './files.js';

/** The pages of names that a listing has read. If a writer makes it start over, it reads only the new ones. */
export type SeenPages = Map<string, TableNode<Row>>;

/** The documents to list: those whose keys start with `prefix` and come after `after`, up to `limit` of them. */
export interface Selection {
  prefix: string;
  after: string;
  limit: number;
}

export const EVERYTHING: Selection = { prefix: '', after: '', limit: Number.POSITIVE_INFINITY };

/** The range [start, end) of a document, which lies in one segment or tail. */
export interface Piece<In extends Holder = Holder> {
  holder: In;
  start: number;
  end: number;
  /** Add this to a position in the document for its position in the holder's text. */
  shift: number;
}

/** A range of a document whose tail cannot be read. */
export interface Hole {
  start: number;
  end: number;
  error: unknown;
}

async function selectRows<R extends Row>(table: Table<R>, { prefix, after, limit }: Selection): Promise<R[]> {
  const selected: R[] = [];
  for await (const leaf of table.leaves(prefix > after ? prefix : after)) {
    for (let i = countLeading(leaf, ({ key }) => key < prefix || key <= after); i < leaf.length; i++) {
      const row = leaf[i] as R;
      if (selected.length >= limit || !row.key.startsWith(prefix)) return selected;
      selected.push(row);
    }
  }
  return selected;
}

export class Snapshot {
  readonly files: Files;
  readonly manifest: Manifest;
  readonly signal: AbortSignal | undefined;
  /** Many documents share a tail, and it is read once for them however small the cache is. */
  #tails: Map<TailRow, Promise<Tail>> | undefined;

  constructor(files: Files, manifest: Manifest, signal: AbortSignal | undefined) {
    this.files = files;
    this.manifest = manifest;
    this.signal = signal;
  }

  get documents(): Table<DocumentRow> {
    return this.#table(this.manifest.documents, DOCUMENT_ROWS);
  }

  get recent(): Table<RecentRow> {
    return this.#table(this.manifest.recent, RECENT_ROWS);
  }

  get extents(): Table<ExtentRow> {
    return this.#table(this.manifest.extents, EXTENT_ROWS);
  }

  get segments(): Table<SegmentRow> {
    return this.#table(this.manifest.segments, SEGMENT_ROWS);
  }

  /** A state that differs from this one in these fields. */
  with(fields: Partial<Manifest>): Snapshot {
    return new Snapshot(this.files, { ...this.manifest, ...fields }, this.signal);
  }

  async find(key: string): Promise<DocumentRow | undefined> {
    const recent = this.manifest.recent.rows.length > 0 ? await this.recent.get(key) : undefined;
    if (!recent) return this.documents.get(key);
    return recent.isRemoved ? undefined : recent;
  }

  /** In the order of their keys. */
  async select(selection: Selection, seen: SeenPages = new Map()): Promise<DocumentRow[]> {
    const { manifest } = this;
    const recent = await selectRows(this.#table(manifest.recent, RECENT_ROWS, seen), { ...selection, limit: Infinity });
    const limit = selection.limit + recent.length;
    const rows = await selectRows(this.#table(manifest.documents, DOCUMENT_ROWS, seen), { ...selection, limit });
    if (recent.length === 0) return rows;
    const hidden = new Set(recent.map(({ key }) => key));
    const shown = rows.filter(({ key }) => !hidden.has(key)).concat(recent.filter(({ isRemoved }) => !isRemoved));
    return shown.sort(byKey).slice(0, selection.limit);
  }

  /** The segment that holds a byte of the text. */
  async segmentAt(address: number): Promise<SegmentRow> {
    const segment = await this.segments.floor(addressKey(address));
    if (segment && address < endOf(segment)) return segment;
    throw this.files.damaged(MANIFEST, `has no segment for byte ${address} of its text`);
  }

  /** The extent that holds a packed byte of a document, and its own position there. */
  async extentAt(row: DocumentRow, position: number): Promise<Extent & { position: number }> {
    if (position < row.head) return { start: row.start, length: row.head, position: 0 };
    const extent = await this.extents.floor(extentKey(row.start, position));
    const first = extent?.key.startsWith(addressKey(row.start)) ? positionOf(extent) : Number.NaN;
    if (!extent || !(position < first + extent.length)) throw this.#lacks(row, position);
    // A later packing may have made it longer than this row knows.
    return { start: extent.start, length: Math.min(extent.length, row.packed - first), position: first };
  }

  /** Where all of a document's packed bytes lie, in their order. */
  async extentsOf(row: DocumentRow): Promise<Extent[]> {
    const extents = [{ start: row.start, length: row.head }];
    for (let position = row.head; position < row.packed;) {
      const extent = await this.extentAt(row, position);
      if (extent.position !== position) throw this.#lacks(row, position);
      extents.push(extent);
      position += extent.length;
    }
    return extents;
  }

  async packedPiece(row: DocumentRow, position: number): Promise<Piece<SegmentRow>> {
    const extent = await this.extentAt(row, position);
    const toText = extent.start - extent.position;
    const holder = await this.segmentAt(position + toText);
    const [start, end] = [Math.max(extent.start, holder.start), Math.min(endOf(extent), endOf(holder))];
    return { holder, start: start - toText, end: end - toText, shift: toText - holder.start };
  }

  /** The tails that may hold bytes of a document, oldest first. */
  tailsOf({ first, last }: RecentRow): (TailRow | Tail)[] {
    const { tails, openTail } = this.manifest;
    const follows = (i: number): boolean => (tails[i - 1]?.last ?? -1) < last;
    const stored = tails.filter((tail, i) => tail.last >= first && follows(i));
    return follows(tails.length) ? [...stored, openTail] : stored;
  }

  tail(row: TailRow): Promise<Tail> {
    this.#tails ??= new Map();
    const tail = this.#tails.get(row) ?? this.files.tail(row, this.signal);
    this.#tails.set(row, tail);
    return tail;
  }

  /** All of a document after its packed bytes, in order. */
  async unpackedPieces(row: DocumentRow): Promise<(Piece<Tail> | Hole)[]> {
    if (!isRecent(row) || row.packed === row.length) return [];
    const tails = await Promise.allSettled(this.tailsOf(row).map((tail) => ('file' in tail ? this.tail(tail) : tail)));
    throwIfAborted(this.signal);
    const pieces: (Piece<Tail> | Hole)[] = [];
    let position = row.packed;
    /** Of the first tail that could not be read, since the last piece. */
    let failure: PromiseRejectedResult | undefined;
    const skipTo = (end: number): void => {
      if (position < end) pieces.push({ start: position, end, error: failure?.reason ?? this.#lacks(row, position) });
      position = Math.max(position, end);
      failure = undefined;
    };
    for (const outcome of tails) {
      const entry = outcome.status === 'fulfilled' ? outcome.value.find(row.key) : undefined;
      if (outcome.status === 'rejected') failure ??= outcome;
      if (outcome.status === 'rejected' || !entry) continue;
      skipTo(Math.min(entry.position, row.length));
      const end = Math.min(entry.position + entry.bytes.length, row.length);
      if (position >= end) continue;
      pieces.push({ holder: outcome.value, start: position, end, shift: entry.offset - entry.position });
      position = end;
    }
    skipTo(row.length);
    return pieces;
  }

  async info(): Promise<CollectionInfo> {
    const { documentCount, documentLength, textLength, tails, openTail, bytes } = this.manifest;
    const references = await this.references();
    return {
      documents: documentCount,
      length: documentLength,
      removedLength: tails.reduce(
        (sum, { length }) => sum + length,
        textLength + openTail.text.length - documentLength,
      ),
      segments: references.filter(({ name }) => name.endsWith('.segment')).length,
      storedBytes: references.reduce((sum, file) => sum + file.size, bytes.length),
    };
  }

  /** Every file that the manifest leads to. */
  async references(): Promise<FileReference[]> {
    const { documents, recent, extents, segments, manifest } = this;
    const pages = await Promise.all([documents, recent, extents, segments].map((table) => table.pages()));
    return [...(await segments.rows()), ...manifest.tails].map(({ file }) => file).concat(pages.flat());
  }

  #table<R extends Row>(root: TableNode<R>, codec: RowCodec<R>, seen?: SeenPages): Table<R> {
    return new Table(root, async (branch: BranchRow, height) => {
      const node = seen?.get(branch.file.name) ?? (await this.files.page(branch, height, codec, this.signal));
      seen?.set(branch.file.name, node);
      return node as TableNode<R>;
    });
  }

  #lacks({ key }: DocumentRow, position: number): Error {
    return this.files.damaged(MANIFEST, `does not say where byte ${position} of ${quoteKey(key)} lies`);
  }
}
