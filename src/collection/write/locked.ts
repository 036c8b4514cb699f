// Runs transactions under a lock: takes it, reads what the storage has, and replaces the manifest.

import { LzsliceError } from '../../base/errors.js';
import { isSameBytes } from '../../input/bytes.js';
import { throwIfAborted } from '../../task/abort.js';
import { MANIFEST } from '../format/files.js';
import type { Manifest } from '../format/manifest.js';
import type { Files } from '../read/files.js';
import type { View } from '../read/view.js';
import type { StorageWriter } from '../types.js';
import { Leftovers } from './leftovers.js';
import { type Change, type Committer, type Locking, Transaction } from './transaction.js';

/** A write that fails with one of these has been refused, and is not still on its way. */
const REFUSALS = ['ENOSPC', 'EDQUOT', 'EFBIG', 'EACCES', 'EPERM', 'EROFS', 'LOCKED'];

/** After any other failure the writer keeps the lock, and looks for its manifest after each of these milliseconds. */
const LOOKS = [0, 20, 80, 200, 700];

export async function withWriter<T>(
  files: Files,
  locking: Locking,
  work: (writer: StorageWriter) => Promise<T>,
): Promise<T> {
  if (!files.storage.lock) throw new LzsliceError('UNSUPPORTED', `the collection${files.at} is read-only`);
  throwIfAborted(locking.signal);
  const writer = await files.storage.lock(locking);
  try {
    return await work(writer);
  } finally {
    // The outcome is settled, and a caller who took this failure for that of a change might make it twice.
    try {
      await writer.release();
    } catch {}
  }
}

export class LockedCommitter implements Committer {
  readonly #view: View;
  readonly #leftovers: Leftovers;
  /** The state that its last transaction left. */
  #own: Manifest | undefined;

  constructor(view: View) {
    this.#view = view;
    this.#leftovers = new Leftovers(view.files);
  }

  /** Leftovers are looked for first with `sweeps`, in a committer's first transaction, and after a writer has died. */
  transact<T>(locking: Locking & { sweeps?: boolean }, change: Change<T>): Promise<T> {
    const { files } = this.#view;
    const { wait, signal, sweeps } = locking;
    return withWriter(files, { wait, signal }, async (writer) => {
      const base = await this.#view.refresh(signal);
      const isOwn = this.#own !== undefined && isSameBytes(base.bytes, this.#own.bytes);
      if (sweeps || writer.recovered || !this.#own) await this.#leftovers.sweep(writer, base);
      this.#own = base;
      const transaction = new Transaction(files, base, { write: (name, bytes) => writer.write(name, bytes) }, signal);
      let result: T;
      let next: Manifest | undefined;
      try {
        result = await change(transaction, isOwn);
        if (transaction.isChanged) next = await this.#prepare(transaction, base);
      } catch (error) {
        await this.#giveUp(writer, transaction);
        throw error;
      }
      if (next) await this.#commit(writer, transaction, base, next);
      else await this.#giveUp(writer, transaction);
      return result;
    });
  }

  async #prepare(transaction: Transaction, base: Manifest): Promise<Manifest> {
    const { files } = this.#view;
    const next = await transaction.finish();
    // A backup may be put back during a long change, and no lock keeps that out.
    if (transaction.written.length > 0 && (await files.manifest(transaction.signal, base)) !== base) {
      throw new LzsliceError('LOCKED', `the collection${files.at} was replaced while it was being changed`);
    }
    throwIfAborted(transaction.signal);
    return next;
  }

  async #commit(writer: StorageWriter, transaction: Transaction, base: Manifest, next: Manifest): Promise<void> {
    try {
      await writer.write(MANIFEST, next.bytes);
    } catch (error) {
      if (REFUSALS.includes((error as { code?: string } | undefined)?.code ?? ''))
        await this.#giveUp(writer, transaction);
      else if (!(await this.#hasLanded(next))) await this.#leftovers.doubt(writer, next);
      throw error;
    }
    this.#own = next;
    this.#view.adopt(next);
    const pages = transaction.written.filter(({ name }) => name.endsWith('.page')).length;
    await this.#leftovers.afterCommit(writer, base, next, pages);
  }

  /** Deletes a transaction's files, unless the storage now has a manifest that leads to them. */
  async #giveUp(writer: StorageWriter, { written }: Transaction): Promise<void> {
    const latest = written.length > 0 && (await this.#view.refresh().catch(() => undefined));
    if (latest) await this.#leftovers.sweep(writer, latest);
  }

  async #hasLanded({ bytes }: Manifest): Promise<boolean> {
    for (const delay of LOOKS) {
      if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
      const latest = await this.#view.refresh().catch(() => undefined);
      if (latest && isSameBytes(latest.bytes, bytes)) return true;
    }
    return false;
  }
}
