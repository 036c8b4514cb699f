// Keeps the manifest small and the tails few: the open tail moves to a file of its own, and such files are merged.

import { tailOf, writeTail } from '../format/encode/tail.js';
import { DamagedFile } from '../format/files.js';
import type { TailRow } from '../format/manifest.js';
import { EMPTY_TAIL, type Tail } from '../format/tail.js';
import type { Transaction } from './transaction.js';

/** Every commit compresses the open tail and writes the manifest, so these bound what it costs. */
const MAX_OPEN_TEXT = 128 * 1024;
const MAX_OPEN_ENTRIES = 256;
const MAX_MANIFEST_BYTES = 12 * 1024;

/** So many tails are merged at a time, if none has over a quarter of their text. */
const FAN_IN = 8;
const MAX_MERGED_TEXT = 4 * 1024 * 1024;

/** A merge writes at most this part of the text, and this much for each commit. Others wait for the next packing. */
const MERGE_SHARE = 1 / 4;
const MERGE_BYTES_PER_COMMIT = 2048;

export const lengthOf = (tails: readonly TailRow[]): number => tails.reduce((sum, { length }) => sum + length, 0);

export const sizeOf = (tails: readonly TailRow[]): number => tails.reduce((sum, { file }) => sum + file.size, 0);

async function store(transaction: Transaction, tail: Tail, last: number): Promise<TailRow> {
  const file = await transaction.write('tail', await writeTail(tail));
  transaction.state.files.remember(file, tail);
  return { last, length: tail.text.length, file };
}

export async function closeTail(transaction: Transaction): Promise<void> {
  const { tails, openTail } = transaction.state.manifest;
  if (openTail.entries.length === 0) return;
  transaction.update({
    tails: [...tails, await store(transaction, openTail, transaction.generation)],
    openTail: EMPTY_TAIL,
  });
}

/** Returns whether it did. */
export async function closeTailIfFull(transaction: Transaction): Promise<boolean> {
  const { text, entries } = transaction.state.manifest.openTail;
  const isFull =
    text.length > MAX_OPEN_TEXT ||
    entries.length > MAX_OPEN_ENTRIES ||
    (await transaction.seal()).bytes.length > MAX_MANIFEST_BYTES;
  if (isFull) await closeTail(transaction);
  return isFull;
}

/** Merges the newest tails, in tiers. Those up to the generation `floor` stay as they are. */
export async function mergeTails(transaction: Transaction, floor: number): Promise<void> {
  for (;;) {
    const { state } = transaction;
    const [older, newest] = [state.manifest.tails.slice(0, -FAN_IN), state.manifest.tails.slice(-FAN_IN)];
    if (newest.length < FAN_IN || (newest[0] as TailRow).last <= floor) return;
    const [length, { last }] = [lengthOf(newest), newest.at(-1) as TailRow];
    const commits = last - Math.max(floor, older.at(-1)?.last ?? 0);
    if (length > MAX_MERGED_TEXT || newest.some((tail) => tail.length > length / 4)) return;
    if (sizeOf(newest) > MERGE_SHARE * length + MERGE_BYTES_PER_COMMIT * commits) return;
    const parts = await Promise.all(newest.map((tail) => state.tail(tail))).catch((error) => {
      if (!(error instanceof DamagedFile)) throw error;
    });
    if (!parts) return;
    const merged = tailOf(parts.flatMap(({ entries }) => entries));
    transaction.update({ tails: [...older, await store(transaction, merged, last)] });
  }
}
