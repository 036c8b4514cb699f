// One change to a collection, while it holds the lock. It writes new files under new names, and puts the next state
// together. Readers see none of that until the manifest is replaced.

import { throwIfAborted } from '../../task/abort.js';
import { type FileKind, type FileReference, newReference, randomWord } from '../format/files.js';
import { type Manifest, writeManifest } from '../format/manifest.js';
import { MAX_ROWS, type Row, type RowCodec, sizesOfRows, type TableNode, writePage } from '../format/nodes.js';
import type { Files } from '../read/files.js';
import { Snapshot } from '../read/snapshot.js';
import type { Editor } from '../table.js';
import type { StorageWriter } from '../types.js';

const PAGE_BYTES = 16 * 1024;

/** Every commit writes the roots of all tables, and one path of the recent table. */
export const ROOT_BYTES = 4 * 1024;

export class Transaction {
  /** The generation that it makes. */
  readonly generation: number;
  /** Of the documents that it makes. */
  readonly stamp = randomWord();
  readonly signal: AbortSignal | undefined;
  /** The state that it would commit now. */
  state: Snapshot;
  isChanged = false;
  /** The files that it has written. */
  readonly written: FileReference[] = [];
  readonly #writer: StorageWriter;
  #sealed: Manifest | undefined;

  constructor(files: Files, base: Manifest, writer: StorageWriter, signal: AbortSignal | undefined) {
    this.generation = base.generation + 1;
    this.signal = signal;
    this.state = new Snapshot(files, { ...base, generation: this.generation }, signal);
    this.#writer = writer;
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

  async put(file: FileReference, bytes: Uint8Array): Promise<FileReference> {
    throwIfAborted(this.signal);
    this.written.push(file);
    await this.#writer.write(file.name, bytes);
    return file;
  }

  write(kind: FileKind, bytes: Uint8Array): Promise<FileReference> {
    return this.put(newReference(kind, bytes), bytes);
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
