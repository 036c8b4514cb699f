// What is left of the small changes after a packing: those that came later, and those that lie in damaged tails.

import { EMPTY_TABLE } from '../format/nodes.js';
import { type DocumentRow, RECENT_ROWS, type RecentRow } from '../format/rows.js';
import { EMPTY_TAIL } from '../format/tail.js';
import { changeTable } from './change-table.js';
import { ROOT_BYTES, type Transaction } from './transaction.js';

export interface Packed {
  /** Of the state that was packed. A later state has no tail with commits from both sides of it. */
  generation: number;
  /** That state's recent rows. */
  recent: ReadonlyMap<string, RecentRow>;
  /** The rows that the packing has made or taken away. */
  documents: ReadonlyMap<string, DocumentRow | undefined>;
}

function rebased(row: RecentRow, { generation, recent, documents }: Packed): RecentRow | undefined {
  if (!documents.has(row.key)) return row;
  if (row.last <= generation) return undefined;
  // A document that was replaced or removed since has another first generation, and nothing of it is packed.
  if (row.first !== recent.get(row.key)?.first) return row;
  const { packed, start, head } = documents.get(row.key) as DocumentRow;
  return { ...row, packed, start, head, first: generation + 1 };
}

export async function rebase(transaction: Transaction, packed: Packed): Promise<void> {
  const rows = (await transaction.state.recent.rows()).flatMap((row) => rebased(row, packed) ?? []);
  await keepRecent(transaction, rows, packed.generation);
}

/** Leaves only these recent rows, and the tails that they need, after a packing of the generation `packedAt`. */
export async function keepRecent(transaction: Transaction, rows: RecentRow[], packedAt: number): Promise<void> {
  const { state } = transaction;
  const { tails, openTail } = state.manifest;
  const needed = new Set(rows.flatMap((row) => (row.isRemoved ? [] : state.tailsOf(row))));
  const changes = rows.map((row) => ({ key: row.key, row }));
  transaction.update({
    packedAt,
    recent: await changeTable(
      state.with({ recent: EMPTY_TABLE }).recent,
      changes,
      transaction.editor(RECENT_ROWS, ROOT_BYTES),
    ),
    recentCount: rows.filter(({ last }) => last > packedAt).length,
    tails: tails.filter((tail) => needed.has(tail)),
    openTail: needed.has(openTail) ? openTail : EMPTY_TAIL,
  });
}
