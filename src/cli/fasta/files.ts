// What the commands on all documents do about the FASTA files among them.

import type { Collection, DocumentInfo } from '../../collection.js';
import { isLayout } from '../../fasta/documents.js';
import { fits, recordsOf } from '../../fasta/layout.js';
import { restoredPieces } from '../../fasta/restore.js';
import { note } from '../io/messages.js';

function noteMissing(file: string, record: string): Promise<void> {
  return note(file, `lacks its record ${record}, which has been removed or changed`);
}

/** Gives a note for each record that the file lacks. */
export async function checkFile(collection: Collection, file: string): Promise<void> {
  for await (const [entry, record] of recordsOf(collection, file, {})) {
    if (!fits(record, file, entry)) await noteMissing(file, entry.name);
  }
}

/** The documents less the records that are restored within a file among them. */
export async function withoutRecords(collection: Collection, documents: DocumentInfo[]): Promise<DocumentInfo[]> {
  const within = new Set<string>();
  for (const { name } of documents.filter(isLayout)) {
    try {
      for await (const [entry, record] of recordsOf(collection, name, {})) {
        if (fits(record, name, entry)) within.add(entry.name);
      }
    } catch {
      // Restoring that file will name the cause. The bases of its records are still worth having.
    }
  }
  return documents.filter(({ name }) => !within.has(name));
}

/** The file as it was added, less the records that are gone. */
export function piecesOfFile(collection: Collection, name: string): AsyncIterable<Uint8Array> {
  return restoredPieces(collection, name, { onMissing: (record) => noteMissing(name, record) });
}
