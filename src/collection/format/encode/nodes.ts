// Writes the nodes of a collection's tables.

import { codecAt, PAGE_FORMAT, type Row, type RowCodec, type TableNode } from '../nodes.js';
import { FieldWriter, seal, sharedLength } from './fields.js';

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

export function writePage<R extends Row>(node: TableNode<R>, codec: RowCodec<R>): Promise<Uint8Array> {
  const writer = new FieldWriter();
  writeNode(writer, node, codec);
  return seal(PAGE_FORMAT, writer.finish());
}
