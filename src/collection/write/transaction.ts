// One try at a change to a collection. It writes new files under new names, and puts the next state together. Readers
// see none of that until the manifest is replaced.

import { LzsliceError } from '../../base/errors.js';
import { throwIfAborted } from '../../task/abort.js';
import { isFormat1, writeManifest } from '../format/encode/manifest.js';
import { hourOf, newReference, randomWord } from '../format/encode/names.js';
import { sizesOfRows, writePage } from '../format/encode/nodes.js';
import type { FileKind, FileReference } from '../format/files.js';
import type { Manifest } from '../format/manifest.js';
import { MAX_ROWS, type Row, type RowCodec, type TableNode } from '../format/nodes.js';
import { DOCUMENT_ROWS, SEGMENT_ROWS } from '../format/rows.js';
import type { Files } from '../read/files.js';
import { Snapshot } from '../read/snapshot.js';
import { couldBeOutdated } from '../read/view.js';
import type { Editor } from './change-table.js';
import { changeTable } from './change-table.js';

const PAGE_BYTES = 16 * 1024;

/** Every commit writes the roots of all tables, and one path of the recent table. */
export const ROOT_BYTES = 4 * 1024;

export interface Locking {
  wait: number;
  signal: AbortSignal | undefined;
}

/**
 * `isOwn` says that nobody else has changed the collection since the committer's last transaction. Without a lock, a
 * change that another writer has overtaken is called again, with a transaction on the new state.
 */
export type Change<T> = (transaction: Transaction, isOwn: boolean) => Promise<T>;

/** Runs transactions, under a lock or by conditional writes. */
export interface Committer {
  /** With `sweeps`, it also looks for leftovers. */
  transact<T>(locking: Locking & { sweeps?: boolean }, change: Change<T>): Promise<T>;
  close?(): Promise<void>;
}

/** Where a transaction's files go. Only `write` is there under a lock. */
export interface Destination {
  write(name: string, bytes: Uint8Array): Promise<void>;
  /** For the names of new files. */
  hour?(): number;
  /** Whether another writer has committed since the transaction began. */
  hasMovedOn?(): Promise<boolean>;
}

/** Whether a change might not fail so on a later state. */
export const isOfState = (error: unknown): boolean => error instanceof LzsliceError && couldBeOutdated(error);

export class Transaction {
  /** The generation that it makes. */
  readonly generation: number;
  /** Of the documents that it makes. */
  readonly stamp = randomWord();
  readonly signal: AbortSignal | undefined;
  /** The state that it would commit now. */
  state: Snapshot;
  isChanged = false;
  /** Whether its change has gone straight to the segments and the packed tables. */
  isLarge = false;
  /** The files that it has written. */
  readonly written: FileReference[] = [];
  /** Those, and the files that it has taken over from an earlier try. */
  readonly kept: FileReference[] = [];
  readonly #destination: Destination;
  #sealed: Manifest | undefined;

  constructor(files: Files, base: Manifest, destination: Destination, signal: AbortSignal | undefined) {
    this.generation = base.generation + 1;
    this.signal = signal;
    this.state = new Snapshot(files, { ...base, generation: this.generation }, signal);
    this.#destination = destination;
  }

  update(fields: Partial<Manifest>): void {
    this.state = this.state.with(fields);
    this.isChanged = true;
    this.#sealed = undefined;
  }

  /** The state, with the bytes of its manifest. */
  async seal(): Promise<Manifest> {
    this.#sealed ??= await writeManifest(this.state.manifest);
    return this.#sealed;
  }

  /** The manifest to commit. Format 1 kept up to 1,024 rows in each root, which every commit would now write again. */
  async finish(): Promise<Manifest> {
    const { manifest, documents, segments } = this.state;
    if (isFormat1(manifest)) {
      this.update({
        documents: await changeTable(documents, [], this.editor(DOCUMENT_ROWS)),
        segments: await changeTable(segments, [], this.editor(SEGMENT_ROWS)),
      });
    }
    return this.seal();
  }

  /** Whether a read has failed because another writer has committed, and may have deleted the file. */
  async isOvertaken(error: unknown): Promise<boolean> {
    return (
      isOfState(error) && (error as LzsliceError).code !== 'NOT_FOUND' && !!(await this.#destination.hasMovedOn?.())
    );
  }

  /** Call for a file that was named or written before this transaction began, and that it is to bring in. */
  keep(file: FileReference): void {
    const { files, manifest } = this.state;
    this.kept.push(file);
    if (!this.#destination.hour || hourOf(file.name) >= (manifest.ledger?.fence ?? 0)) return;
    const cause = 'the change took over a day, and another writer has taken its files for leftovers';
    throw new LzsliceError('LOCKED', `cannot change the collection${files.at}: ${cause}`);
  }

  reference(kind: FileKind, bytes: Uint8Array): FileReference {
    return newReference(kind, bytes, this.#destination.hour?.());
  }

  async put(file: FileReference, bytes: Uint8Array): Promise<FileReference> {
    throwIfAborted(this.signal);
    this.keep(file);
    this.written.push(file);
    await this.#destination.write(file.name, bytes);
    return file;
  }

  write(kind: FileKind, bytes: Uint8Array): Promise<FileReference> {
    return this.put(this.reference(kind, bytes), bytes);
  }

  editor<R extends Row>(codec: RowCodec<R>, pageWeight = PAGE_BYTES): Editor<R> {
    const clamp = (size: number): number => Math.min(Math.max(size, PAGE_BYTES / MAX_ROWS), pageWeight / 4);
    return {
      pageWeight,
      rootWeight: ROOT_BYTES,
      weigh: (node) => sizesOfRows(node, codec).map(clamp),
      save: async (node: TableNode<R>) => {
        const file = await this.write('page', await writePage(node, codec));
        this.state.files.remember(file, node);
        return file;
      },
    };
  }
}
