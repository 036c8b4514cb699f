// Small changes. Their bytes join the open tail and their rows the recent table, and no segment is loaded or saved.

import { checkLimit } from '../../base/limits.js';
import { checksum } from '../../wasm/checksum.js';
import { tailOf } from '../format/encode/tail.js';
import { byKey } from '../format/nodes.js';
import { type DocumentRow, isRecent, RECENT_ROWS, type RecentRow, TEXT_LIMIT } from '../format/rows.js';
import type { Portion } from '../format/tail.js';
import { noSuchDocument } from '../names.js';
import { changeTable } from './change-table.js';
import { ROOT_BYTES, type Transaction } from './transaction.js';

/** Without `bytes` it removes a document. Appending keeps the metadata, unless there is new. */
export interface Edit {
  key: string;
  bytes?: Uint8Array;
  appends?: boolean;
  metadata?: string | undefined;
}

const NO_BYTES = { length: 0, packed: 0, start: 0, head: 0, metadata: '' };

export class Journal {
  readonly #transaction: Transaction;
  readonly #rows = new Map<string, RecentRow>();
  readonly #portions: Portion[] = [];
  #order = 0;
  #documentCount: number;
  #documentLength: number;

  constructor(transaction: Transaction) {
    this.#transaction = transaction;
    this.#documentCount = transaction.state.manifest.documentCount;
    this.#documentLength = transaction.state.manifest.documentLength;
  }

  /** Looks up what edits need, which may fail. The function that it gives makes them, and returns the last one's length. */
  async prepare(edits: readonly Edit[]): Promise<() => number> {
    const stored = new Map<string, DocumentRow | undefined>();
    const find = (key: string): DocumentRow | undefined => {
      const row = this.#rows.get(key);
      return row?.isRemoved ? undefined : (row ?? stored.get(key));
    };
    let length = this.#documentLength;
    for (const { key, bytes } of edits) {
      if (!this.#rows.has(key)) stored.set(key, await this.#transaction.state.find(key));
      if (!bytes && !find(key)) throw noSuchDocument(key);
      length += bytes?.length ?? 0;
    }
    checkLimit(length, TEXT_LIMIT);
    return () => edits.reduce((_, edit) => this.#make(edit, find(edit.key)), 0);
  }

  /** Puts the edits into the transaction's state. Returns whether there were any. */
  async finish(): Promise<boolean> {
    if (this.#rows.size === 0) return false;
    const transaction = this.#transaction;
    const { manifest, recent } = transaction.state;
    let { recentCount } = manifest;
    const changes = [...this.#rows.values()].sort(byKey).map((row) => ({ key: row.key, row }));
    const root = await changeTable(recent, changes, {
      ...transaction.editor(RECENT_ROWS, ROOT_BYTES),
      onChange(_, old) {
        if (!old) recentCount++;
      },
    });
    transaction.update({
      recent: root,
      recentCount,
      documentCount: this.#documentCount,
      documentLength: this.#documentLength,
      openTail: tailOf([...manifest.openTail.entries, ...this.#portions]),
    });
    return true;
  }

  #make({ key, bytes, appends, metadata }: Edit, old: DocumentRow | undefined): number {
    const { generation, stamp } = this.#transaction;
    const change = { isRemoved: !bytes, first: generation, last: generation, order: this.#order++ };
    let row: RecentRow = { ...NO_BYTES, ...change, key, stamp };
    if (bytes && appends && old) {
      if (bytes.length === 0 && (metadata ?? old.metadata) === old.metadata) return old.length;
      row = { ...change, ...old, stamp: checksum(bytes, old.stamp) };
      if (isRecent(old)) row.last = generation;
    }
    // Even an empty portion is noted, so that a tail's last entry for a key is always of its latest document.
    if (bytes) this.#portions.push({ key, position: row.length, bytes });
    row.length += bytes?.length ?? 0;
    row.metadata = metadata ?? row.metadata;
    this.#rows.set(key, row);
    this.#documentCount += Number(!row.isRemoved) - Number(old !== undefined);
    this.#documentLength += row.length - (old?.length ?? 0);
    return row.length;
  }
}
