// The manifest: the one file that changes, and that leads to all the others.

import { type FieldReader, malformed } from './fields.js';
import { closingChecksum, type FileReference, referenceOfNumbers } from './files.js';
import { EMPTY_TABLE, readNode, type TableNode } from './nodes.js';
import {
  DOCUMENT_ROWS,
  type DocumentRow,
  EXTENT_ROWS,
  type ExtentRow,
  MAX_TEXT_LENGTH,
  RECENT_ROWS,
  type RecentRow,
  SEGMENT_ROWS,
  type SegmentRow,
} from './rows.js';
import { sealedFormat, unseal } from './seal.js';
import { EMPTY_TAIL, Tail } from './tail.js';

/** A tail in a file of its own. */
export interface TailRow {
  /** It holds what was given after the tail before it, up to this generation. */
  last: number;
  /** Of its text. */
  length: number;
  file: FileReference;
}

/** Tells a writer that its commit has landed, whatever became of the reply. */
export interface Receipt {
  /** Random. */
  id: number;
  generation: number;
}

/** What writers without a lock tell each other. */
export interface Ledger {
  /** An hour since 1970. No commit brings in a file of an earlier hour, so such leftovers may be deleted. */
  fence: number;
  /** Until this time in milliseconds, a writer that keeps losing asks the others to hold back. */
  reservedUntil: number;
  /** Of each of the latest writers' last commit, oldest first. Only a full list has lost any. */
  receipts: readonly Receipt[];
}

export interface Manifest {
  /** Random, and kept for life. It tells this collection from another that has taken its place. */
  identity: readonly [number, number];
  /** It grows with every change. A backup that is put back makes the same number come again. */
  generation: number;
  /** A random mark for each of the latest states of the text, oldest first. Each only added to the one before it. */
  lineage: readonly number[];
  documentCount: number;
  /** The sum of the documents' lengths. */
  documentLength: number;
  /** The sum of the segments' lengths. */
  textLength: number;
  documents: TableNode<DocumentRow>;
  extents: TableNode<ExtentRow>;
  segments: TableNode<SegmentRow>;
  /** The last generation whose changes a packing has seen. */
  packedAt: number;
  recent: TableNode<RecentRow>;
  /** How many rows the recent table has gained since then. */
  recentCount: number;
  /** Oldest first. */
  tails: readonly TailRow[];
  /** The newest tail, which lies in the manifest itself. */
  openTail: Tail;
  /** Absent until a writer without a lock commits. */
  ledger?: Ledger | undefined;
  /** Its own file, once it has one. Nothing less tells one state from another. */
  bytes: Uint8Array;
  /** What a storage with conditional writes calls that file's version. */
  tag?: string | undefined;
}

export const MANIFEST_FORMAT = sealedFormat('manifest', 'M');

export const MAX_LINEAGE = 32;
export const MAX_RECEIPTS = 64;
const MAX_TAILS = 2 ** 20;

/** What a collection has while it has no documents, and has never had any. */
export const NOTHING = {
  ...{ documentCount: 0, documentLength: 0, textLength: 0, packedAt: 0, recentCount: 0 },
  ...{ documents: EMPTY_TABLE, extents: EMPTY_TABLE, segments: EMPTY_TABLE, recent: EMPTY_TABLE },
  ...{ tails: [], openTail: EMPTY_TAIL },
};

export function isSameCollection(a: Manifest, b: Manifest): boolean {
  return a.identity[0] === b.identity[0] && a.identity[1] === b.identity[1];
}

/** Whether all of the earlier text, and the extents in it, are surely still where they were. */
export function keepsText(later: Manifest, earlier: Manifest): boolean {
  return isSameCollection(later, earlier) && later.lineage.includes(earlier.lineage.at(-1) as number);
}

function readList<T>(reader: FieldReader, most: number, read: () => T): T[] {
  const list: T[] = [];
  for (let count = reader.number(most); count > 0; count--) list.push(read());
  return list;
}

function readTailRow(reader: FieldReader): TailRow {
  const [last = 0, length = 0, ...file] = Array.from({ length: 6 }, () => reader.number());
  return { last, length, file: referenceOfNumbers('tail', file) };
}

function readLedger(reader: FieldReader): Ledger {
  return {
    fence: reader.number(2 ** 21 - 1),
    reservedUntil: reader.number(),
    receipts: readList(reader, MAX_RECEIPTS, () => ({ id: reader.number(), generation: reader.number() })),
  };
}

/** It keeps `bytes`. */
export function readManifest(bytes: Uint8Array): Manifest {
  return unseal(MANIFEST_FORMAT, bytes, (reader, version) => {
    const start = {
      identity: [reader.number(), reader.number()] as const,
      generation: reader.number(),
      packedAt: reader.number(),
      documentCount: reader.number(),
      documentLength: reader.number(MAX_TEXT_LENGTH),
      textLength: reader.number(MAX_TEXT_LENGTH),
      documents: readNode(reader, version, DOCUMENT_ROWS),
      segments: readNode(reader, version, SEGMENT_ROWS),
      bytes,
    };
    // Format 1 ends here, and every change of it was packed at once.
    if (version === 1) return { ...NOTHING, ...start, packedAt: start.generation, lineage: [closingChecksum(bytes)] };
    const manifest = {
      ...start,
      extents: readNode(reader, version, EXTENT_ROWS),
      recent: readNode(reader, version, RECENT_ROWS),
      recentCount: reader.number(),
      lineage: readList(reader, MAX_LINEAGE, () => reader.number()),
      tails: readList(reader, MAX_TAILS, () => readTailRow(reader)),
      openTail: Tail.read(reader),
      ledger: reader.hasMore ? readLedger(reader) : undefined,
    };
    if (manifest.lineage.length === 0) throw malformed('its text has no mark');
    return manifest;
  });
}
