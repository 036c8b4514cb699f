import type { DocumentRow } from '../format/rows.js';
import type { Snapshot } from '../read/snapshot.js';

/** The bytes of a document that lie in tails. Throws the error of the first hole. */
export async function unpackedBytes(state: Snapshot, row: DocumentRow): Promise<Uint8Array[]> {
  return (await state.unpackedPieces(row)).map((piece) => {
    if ('error' in piece) throw piece.error;
    return piece.holder.text.subarray(piece.start + piece.shift, piece.end + piece.shift);
  });
}
