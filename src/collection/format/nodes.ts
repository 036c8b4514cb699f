// The nodes of a collection's tables, in the manifest and as pages.

import { type FieldReader, malformed } from './fields.js';
import { type FileReference, referenceOfNumbers, referenceToNumbers } from './files.js';
import { sealedFormat, unseal } from './seal.js';

export interface Row {
  key: string;
  /** Only documents have it. */
  metadata?: string;
}

/** Its key is the first key below it. */
export interface BranchRow extends Row {
  file: FileReference;
}

/** A leaf has height 0 and holds a table's own rows. Any other node holds branches, to nodes one lower. */
export interface TableNode<R extends Row> {
  height: number;
  rows: readonly (R | BranchRow)[];
}

/** How one kind of row becomes numbers. `previous` is the row before it in its node. */
export interface RowCodec<R extends Row> {
  columns: number;
  hasMetadata?: boolean;
  /** About what its numbers take. */
  numberBytes: number;
  toNumbers(row: R, previous: R | undefined): number[];
  fromNumbers(key: string, numbers: number[], previous: R | undefined): R;
  /** If format 1 had other numbers. */
  inFormat1?: Pick<RowCodec<R>, 'columns' | 'hasMetadata' | 'fromNumbers'>;
}

export const EMPTY_TABLE = { height: 0, rows: [] };

export const MAX_ROWS = 1024;
const MAX_HEIGHT = 16;

export const PAGE_FORMAT = sealedFormat('page', 'P');

const BRANCH_ROWS: RowCodec<BranchRow> = {
  columns: 4,
  numberBytes: 18,
  toNumbers: ({ file }) => referenceToNumbers(file),
  fromNumbers: (key, file) => ({ key, file: referenceOfNumbers('page', file) }),
};

export const byKey = (a: Row, b: Row): number => (a.key < b.key ? -1 : Number(a.key > b.key));

export function codecAt<R extends Row>(height: number, leaves: RowCodec<R>): RowCodec<R | BranchRow> {
  return height === 0 ? leaves : BRANCH_ROWS;
}

export function readNode<R extends Row>(reader: FieldReader, version: number, leaves: RowCodec<R>): TableNode<R> {
  const height = reader.number(MAX_HEIGHT);
  const count = reader.number(MAX_ROWS);
  if (height > 0 && count === 0) throw malformed('a branch leads nowhere');
  const current = codecAt(height, leaves);
  const codec = (version === 1 && current.inFormat1) || current;
  const keys: string[] = [];
  while (keys.length < count) {
    const previous = keys.at(-1) ?? '';
    keys.push(reader.key(previous));
    if ((keys.at(-1) as string) <= previous) throw malformed('its keys are out of order');
  }
  const numbers = keys.map((): number[] => []);
  for (let column = 0; column < codec.columns; column++) {
    for (const row of numbers) row.push(reader.number());
  }
  const rows: (R | BranchRow)[] = [];
  for (const [i, key] of keys.entries()) {
    const row = codec.fromNumbers(key, numbers[i] as number[], rows.at(-1));
    if (codec.hasMetadata) row.metadata = reader.key(rows.at(-1)?.metadata ?? '');
    rows.push(row);
  }
  return { height, rows };
}

export function readPage<R extends Row>(bytes: Uint8Array, codec: RowCodec<R>): TableNode<R> {
  return unseal(PAGE_FORMAT, bytes, (reader, version) => readNode(reader, version, codec));
}
