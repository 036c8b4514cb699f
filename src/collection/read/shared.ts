// What two documents share as they are stored, for `diff`, which reaches this code through a document.

import type { Shared } from '../../diff/shared.js';
import { idOf } from './files.js';
import { versionOf } from './indexes.js';
import type { DocumentReader } from './reader.js';
import type { Piece } from './snapshot.js';
import { isUnreadable } from './view.js';

/** Comparing a byte takes about this part of the time that building it does. */
const COMPARING = 1 / 4;

async function inOneHolder(reader: DocumentReader, a: Piece, b: Piece, prefix: number): Promise<Shared> {
  const version = await versionOf(reader, a.holder, COMPARING * (a.end + b.end - 2 * prefix)).catch((error) => {
    // The damage may lie outside both documents, and the file may have been replaced. Their own reads will tell.
    if (reader.signal?.aborted || !isUnreadable(error)) throw error;
  });
  if (!version) return { prefix };
  const stretchOf = ({ end, shift }: Piece) => ({ version, start: prefix, end, shift });
  return { prefix, stretches: [stretchOf(a), stretchOf(b)], free: () => version.free() };
}

/** They may begin with the very same bytes, as a document does before and after an append, and go on in one segment. */
export async function sharedBy(first: DocumentReader, second: DocumentReader): Promise<Shared> {
  let prefix = 0;
  while (first.view.files === second.view.files && prefix < Math.min(first.length, second.length)) {
    const [a, b] = [await first.atPiece(prefix, (piece) => piece), await second.atPiece(prefix, (piece) => piece)];
    if (idOf(a.holder) !== idOf(b.holder)) break;
    if (a.shift !== b.shift) return inOneHolder(first, a, b, prefix);
    prefix = Math.min(a.end, b.end);
  }
  return { prefix };
}
