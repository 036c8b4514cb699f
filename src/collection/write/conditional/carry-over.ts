// Saves a large change that has lost its commit to small changes of other documents, which is the common case beside a
// writer that appends. Small changes touch only the recent table and the tails. So the large change's segments and
// tables stay as they are, and the later rows are laid over them. Nothing is built or sent again.

import { isSameBytes } from '../../../input/bytes.js';
import { checksum } from '../../../wasm/checksum.js';
import { FieldWriter } from '../../format/encode/fields.js';
import { writeNode } from '../../format/encode/nodes.js';
import { isSameCollection, type Manifest } from '../../format/manifest.js';
import { DOCUMENT_ROWS, type DocumentRow, EXTENT_ROWS, type RecentRow, SEGMENT_ROWS } from '../../format/rows.js';
import { Snapshot } from '../../read/snapshot.js';
import { keepRecent } from '../rebase.js';
import { isOfState, type Transaction } from '../transaction.js';
import { unpackedBytes } from '../unpacked.js';

/** A transaction with a large change, and the state that it began from. */
export interface Overtaken {
  base: Manifest;
  transaction: Transaction;
}

function packedRootsOf({ documents, segments, extents }: Manifest): Uint8Array {
  const writer = new FieldWriter();
  writeNode(writer, documents, DOCUMENT_ROWS);
  writeNode(writer, segments, SEGMENT_ROWS);
  writeNode(writer, extents, EXTENT_ROWS);
  return writer.finish();
}

const isSameDocument = (a: DocumentRow | undefined, b: DocumentRow | undefined): boolean =>
  a?.stamp === b?.stamp && a?.length === b?.length && a?.metadata === b?.metadata;

/** The row of a document that was appended to, with its earlier bytes where `own` has them, if the stamps agree. */
async function grownFrom(own: DocumentRow, row: RecentRow, theirs: Snapshot): Promise<RecentRow | undefined> {
  if (row.isRemoved || row.length < own.length) return undefined;
  const grown = { ...row, packed: own.packed, start: own.start, head: own.head };
  const added = await unpackedBytes(theirs, grown);
  return added.reduce((stamp, bytes) => checksum(bytes, stamp), own.stamp) === row.stamp ? grown : undefined;
}

/**
 * The rows that have changed since `before`, as they lie over `mine`. Nothing if `mine` has changed one of them too, or
 * if `theirs` does not follow from `before`, as after a backup was put back.
 */
async function laterRows(before: Snapshot, mine: Snapshot, theirs: Snapshot): Promise<RecentRow[] | undefined> {
  const { generation } = before.manifest;
  const rows: RecentRow[] = [];
  const unseen = new Map((await before.recent.rows()).map((row) => [row.key, row]));
  for (const row of await theirs.recent.rows()) {
    const old = unseen.get(row.key);
    unseen.delete(row.key);
    if (row.last <= generation) {
      if (isSameDocument(row, old) && row.isRemoved === old?.isRemoved) continue;
      return undefined;
    }
    const own = await mine.find(row.key);
    if (!isSameDocument(own, await before.find(row.key))) return undefined;
    if (row.first > generation && row.packed === 0) {
      rows.push({ ...row, start: 0 });
      continue;
    }
    const grown = own && (await grownFrom(own, { ...row, first: Math.max(row.first, generation + 1) }, theirs));
    if (!grown) return undefined;
    rows.push(grown);
  }
  return unseen.size === 0 ? rows : undefined;
}

/** Puts the change into `transaction`, and returns true. Otherwise it does nothing, and the change must be made again. */
export async function carryOver({ base, transaction: lost }: Overtaken, transaction: Transaction): Promise<boolean> {
  const { files, manifest: theirs, signal } = transaction.state;
  const mine = lost.state.manifest;
  const hasOnlySmallChanges =
    isSameCollection(theirs, base) &&
    transaction.generation > base.generation &&
    theirs.packedAt === base.packedAt &&
    isSameBytes(packedRootsOf(theirs), packedRootsOf(base));
  if (!hasOnlySmallChanges || mine.recent.rows.length > 0) return false;
  for (const file of lost.kept) transaction.keep(file);
  const rows = await laterRows(new Snapshot(files, base, signal), lost.state, transaction.state).catch((error) => {
    if (!isOfState(error)) throw error;
  });
  if (!rows) return false;
  const { documents, segments, extents, textLength, lineage } = mine;
  transaction.update({
    ...{ documents, segments, extents, textLength, lineage },
    documentCount: mine.documentCount + theirs.documentCount - base.documentCount,
    documentLength: mine.documentLength + theirs.documentLength - base.documentLength,
  });
  await keepRecent(transaction, rows, base.generation);
  return true;
}
