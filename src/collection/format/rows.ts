// The rows of a collection's four tables. docs/internals/collection-format.md specifies them.

import { GRAMMAR_LIMIT } from '../../base/limits.js';
import { malformed } from './fields.js';
import { type FileReference, referenceOfNumbers, referenceToNumbers } from './files.js';
import type { Row, RowCodec } from './nodes.js';

/** A range of the collection's text, which is all its segments' texts in a row. */
export interface Extent {
  start: number;
  length: number;
}

/** Its key is its name's UTF-8. */
export interface DocumentRow extends Row {
  length: number;
  /** How many of its bytes lie in the text. The others follow them, and lie in tails. */
  packed: number;
  /** Its first extent. Any others are in the table of extents. */
  start: number;
  head: number;
  /** Random when the document is made, and then the CRC-32 that continues it over each appended byte. */
  stamp: number;
  /** The UTF-8 of a JSON object, or nothing. */
  metadata: string;
}

/** What has become of a document since the last packing. It hides the row with its key in the table of documents. */
export interface RecentRow extends DocumentRow {
  isRemoved: boolean;
  /** The generations whose tails may hold its bytes. Only a replacement or a packing changes the first. */
  first: number;
  last: number;
  /** Its place among the rows that the first generation made. */
  order: number;
}

/** A later extent of a document. Its key is `extentKey`. Those of a removed document stay until a reclaiming. */
export interface ExtentRow extends Row, Extent {}

/** What is known of a segment without its file. */
export interface SegmentShape {
  /** Of its text. */
  length: number;
  /** The size of the directory that its file starts with, or 0 if the segment is whole. */
  directoryBytes: number;
  /** In its text. Format 1 does not tell. */
  lineEnds: number | undefined;
}

/** Its key is its start. */
export interface SegmentRow extends Row, Extent, SegmentShape {
  file: FileReference;
}

/** Twice a distance within the text must be a safe integer. */
export const MAX_TEXT_LENGTH = 2 ** 52;

export const TEXT_LIMIT = { bytes: MAX_TEXT_LENGTH - 1, scope: 'for a collection' };

const ADDRESS_DIGITS = 14;

export const endOf = (extent: Extent | undefined): number => (extent ? extent.start + extent.length : 0);

export const isRecent = (row: DocumentRow): row is RecentRow => 'first' in row;

const byChange = (a: RecentRow, b: RecentRow): number => a.first - b.first || a.order - b.order;

/** The order in which documents got their first bytes. An empty one comes before the one that starts where it is. */
export function byAddition(a: DocumentRow, b: DocumentRow): number {
  const [aIsNew, bIsNew] = [isRecent(a) && a.packed === 0, isRecent(b) && b.packed === 0];
  if (aIsNew && bIsNew) return byChange(a as RecentRow, b as RecentRow);
  return Number(aIsNew) - Number(bIsNew) || a.start - b.start || a.head - b.head;
}

export function addressKey(address: number): string {
  return address.toString(16).padStart(ADDRESS_DIGITS, '0');
}

/** For the extent at a position of the document that starts at `start`. No other document with bytes starts there. */
export function extentKey(start: number, position: number): string {
  return addressKey(start) + addressKey(position);
}

export function positionOf({ key }: ExtentRow): number {
  return Number.parseInt(key.slice(ADDRESS_DIGITS), 16);
}

/** Documents that were added in the order of their names cost nothing here. */
function gapOf(start: number, previous: DocumentRow | undefined): number {
  const gap = start - (previous ? previous.start + previous.head : 0);
  return gap < 0 ? -2 * gap - 1 : 2 * gap;
}

function documentOf(key: string, numbers: number[], previous: DocumentRow | undefined, unpacked = 0): DocumentRow {
  const [gap = 0, head = 0, rest = 0, stamp = 0] = numbers;
  const start = (previous ? previous.start + previous.head : 0) + (gap % 2 === 1 ? -(gap + 1) / 2 : gap / 2);
  const packed = head + rest;
  if (start < 0 || start + packed + unpacked > MAX_TEXT_LENGTH) throw malformed('a document lies outside any text');
  return { key, length: packed + unpacked, packed, start, head, stamp: stamp >>> 0, metadata: '' };
}

export const DOCUMENT_ROWS: RowCodec<DocumentRow> = {
  columns: 4,
  hasMetadata: true,
  numberBytes: 6,
  toNumbers: ({ start, head, packed, stamp }, previous) => [gapOf(start, previous), head, packed - head, stamp],
  fromNumbers: documentOf,
  inFormat1: {
    columns: 3,
    // The generation that added it serves as its stamp.
    fromNumbers: (key, [gap = 0, length = 0, added = 0], previous) =>
      documentOf(key, [gap, length, 0, added], previous),
  },
};

export const RECENT_ROWS: RowCodec<RecentRow> = {
  columns: 9,
  hasMetadata: true,
  numberBytes: 16,
  toNumbers: (row, previous) => [
    ...DOCUMENT_ROWS.toNumbers(row, previous),
    ...[row.length - row.packed, Number(row.isRemoved), row.first, row.last - row.first, row.order],
  ],
  fromNumbers(key, numbers, previous) {
    const [unpacked, removed, first = 0, span = 0, order = 0] = numbers.slice(DOCUMENT_ROWS.columns);
    return {
      ...documentOf(key, numbers, previous, unpacked),
      isRemoved: removed !== 0,
      first,
      last: first + span,
      order,
    };
  },
};

export const EXTENT_ROWS: RowCodec<ExtentRow> = {
  columns: 2,
  numberBytes: 8,
  toNumbers: ({ start, length }) => [start, length],
  fromNumbers(key, [start = 0, length = 0]) {
    if (!/^(0[0-9a-f]{13}){2}$/.test(key) || length === 0 || start + length > MAX_TEXT_LENGTH) {
      throw malformed('an extent lies outside any text');
    }
    return { key, start, length };
  },
};

function segmentOf(key: string, numbers: number[], previous: SegmentRow | undefined): SegmentRow {
  const [length = 0, directoryBytes = 0, lines = 0] = [numbers[0], ...numbers.slice(5)];
  const [start, file] = [Number.parseInt(key, 16), referenceOfNumbers('segment', numbers.slice(1))];
  if (!/^0[0-9a-f]{13}$/.test(key) || (previous && start !== endOf(previous))) {
    throw malformed('a segment does not start where the one before it ends');
  }
  if (length === 0 || length > GRAMMAR_LIMIT.bytes) throw malformed(`a segment has ${length} bytes of text`);
  if (directoryBytes >= file.size || lines > length + 1) throw malformed('a segment is smaller than its parts');
  return { key, start, length, file, directoryBytes, lineEnds: lines > 0 ? lines - 1 : undefined };
}

export const SEGMENT_ROWS: RowCodec<SegmentRow> = {
  columns: 7,
  numberBytes: 27,
  toNumbers: ({ length, file, directoryBytes, lineEnds = -1 }) => [
    ...[length, ...referenceToNumbers(file)],
    ...[directoryBytes, lineEnds + 1],
  ],
  fromNumbers: segmentOf,
  inFormat1: { columns: 5, fromNumbers: segmentOf },
};
