// The documents that a search is asked to go through.

import type { DocumentRow } from '../format/rows.js';
import { noSuchDocument } from '../names.js';
import { EVERYTHING, type SeenPages, type Snapshot } from './snapshot.js';

/** Those with these keys, or any, that also have the prefix. */
export interface Choice {
  keys: string[] | undefined;
  prefix: string;
}

export async function chooseRows(
  snapshot: Snapshot,
  { keys, prefix }: Choice,
  seen: SeenPages,
): Promise<DocumentRow[]> {
  if (!keys) return snapshot.select({ ...EVERYTHING, prefix }, seen);
  const rows: DocumentRow[] = [];
  for (const key of keys) {
    const row = await snapshot.find(key);
    if (!row) throw noSuchDocument(key);
    if (key.startsWith(prefix)) rows.push(row);
  }
  return rows;
}
