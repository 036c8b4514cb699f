// The nodes of a collection's tables, in the manifest and as pages.

import { type FieldReader, FieldWriter, malformed, sharedLength } from './fields.js';
import { type FileReference, referenceOfNumbers, referenceToNumbers } from './files.js';
import { seal, sealedFormat, unseal } from './seal.js';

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

const PAGE_FORMAT = sealedFormat('page', 'P');

const BRANCH_ROWS: RowCodec<BranchRow> = {
  columns: 4,
  numberBytes: 18,
  toNumbers: ({ file }) => referenceToNumbers(file),
  fromNumbers: (key, file) => ({ key, file: referenceOfNumbers('page', file) }),
};

export const byKey = (a: Row, b: Row): number => (a.key < b.key ? -1 : Number(a.key > b.key));

function codecAt<R extends Row>(height: number, leaves: RowCodec<R>): RowCodec<R | BranchRow> {
  return height === 0 ? leaves : BRANCH_ROWS;
}

/** About the bytes of each row's fields. */
export function sizesOfRows<R extends Row>({ height, rows }: TableNode<R>, leaves: RowCodec<R>): number[] {
  const { numberBytes } = codecAt(height, leaves);
  const own = (text = '', previous = ''): number => 2 + text.length - sharedLength(text, previous);
  return rows.map((row, i) => numberBytes + own(row.key, rows[i - 1]?.key) + own(row.metadata, rows[i - 1]?.metadata));
}

/** Keys first, then one column after another, since like values compress best together. */
export function writeNode<R extends Row>(
  writer: FieldWriter,
  { height, rows }: TableNode<R>,
  leaves: RowCodec<R>,
): void {
  const codec = codecAt(height, leaves);
  writer.number(height);
  writer.number(rows.length);
  const numbers = rows.map((row, i) => {
    writer.key(row.key, rows[i - 1]?.key ?? '');
    return codec.toNumbers(row, rows[i - 1]);
  });
  for (let column = 0; column < codec.columns; column++) {
    for (const row of numbers) writer.number(row[column] as number);
  }
  if (codec.hasMetadata)
    for (const [i, row] of rows.entries()) writer.key(row.metadata ?? '', rows[i - 1]?.metadata ?? '');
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

export function writePage<R extends Row>(node: TableNode<R>, codec: RowCodec<R>): Promise<Uint8Array> {
  const writer = new FieldWriter();
  writeNode(writer, node, codec);
  return seal(PAGE_FORMAT, writer.finish());
}

export function readPage<R extends Row>(bytes: Uint8Array, codec: RowCodec<R>): TableNode<R> {
  return unseal(PAGE_FORMAT, bytes, (reader, version) => readNode(reader, version, codec));
}
