// The changes that one `Collection` makes. They take turns in the order of their calls, and small ones share a turn.

import type { MeasureOptions } from '../../base/types.js';
import { isBinary, viewBytes } from '../../input/bytes.js';
import { abortable, throwIfAborted } from '../../task/abort.js';
import { noSuchDocument } from '../names.js';
import type { View } from '../read/view.js';
import type { Added, CollectionInfo, Storage } from '../types.js';
import { Batch, bytesIn } from './batch.js';
import type { Building } from './builder.js';
import { committerOf } from './committer.js';
import type { Draft } from './draft.js';
import type { Givens } from './given.js';
import type { Adding, Intake } from './intake.js';
import { type Edit, Journal } from './journal.js';
import type { Layout } from './layout.js';
import { packing } from './on-demand.js';
import { MAX_SMALL_DOCUMENTS, surelySmall } from './schedule.js';
import type { Committer, Transaction } from './transaction.js';
import { Upkeep } from './upkeep.js';

/** The checked options of a change. */
export type Writing = Omit<Building, 'threads'> & MeasureOptions;

/** Closing waits no longer for the lock to install a packing. Another writer will pack in its turn. */
const CLOSING_WAIT = 1000;

/** The edits of documents that are at hand, and small for certain. */
function smallEdits(documents: Givens, { segmentBytes, onProgress }: Adding): Edit[] | undefined {
  if (!Array.isArray(documents) || documents.length > MAX_SMALL_DOCUMENTS || onProgress) return undefined;
  const edits: Edit[] = [];
  let room = surelySmall(segmentBytes);
  for (const { source, ...document } of documents) {
    if (!isBinary(source) && !(typeof source === 'string' && source.length < room)) return undefined;
    const bytes = viewBytes(source);
    room -= bytes.length;
    if (room <= 0) return undefined;
    edits.push({ ...document, bytes });
  }
  return edits;
}

/** `length` is that of the last edit's document. */
function addedBy(edits: Edit[], length: number): Added {
  const distinct = [...new Map(edits.map((edit) => [edit.key, edit])).values()];
  return { documents: distinct.length, length: edits[0]?.appends ? length : bytesIn(distinct) };
}

export class Changes {
  readonly #view: View;
  readonly #committer: Committer;
  readonly #upkeep = new Upkeep();
  readonly #wait: number;
  /** Resolves once every change that was asked for so far has ended, one way or the other. */
  #ended: Promise<unknown> = Promise.resolve();
  /** The last turn in the queue, if it is a batch. */
  #batch: Batch | undefined;

  /** `wait` is how many milliseconds each may wait for another writer. */
  constructor(view: View, wait: number) {
    this.#view = view;
    this.#committer = committerOf(view);
    this.#wait = wait;
  }

  /** An append is one document that `appends`, and the length is then that of the whole document. */
  async add(documents: Givens, options: Adding): Promise<Added> {
    const edits = smallEdits(documents, options);
    if (edits) return addedBy(edits, await this.#inBatch(edits, options));
    let intake: Intake | undefined;
    return this.#inDraft(options, async (draft, transaction) => {
      intake ??= new (await packing()).Intake(documents, options);
      const small = await intake.fill(draft, transaction);
      if (small) {
        const make = async (journal: Journal): Promise<number> => (await journal.prepare(small))();
        return addedBy(small, await this.#inJournal(transaction, options, make));
      }
      this.#goLarge(transaction);
      const added = await intake.place(draft);
      await draft.install(transaction);
      return added;
    });
  }

  merge(parts: Storage[], options: Writing): Promise<Added> {
    return this.#inDraft(options, async (draft, transaction) => {
      this.#goLarge(transaction);
      await draft.fold(true);
      const added = await (await packing()).mergeCollections(draft, parts, transaction.stamp, options);
      if (added.documents > 0) await draft.install(transaction);
      return added;
    });
  }

  async remove(keys: string[], options: Writing): Promise<void> {
    if (keys.length <= MAX_SMALL_DOCUMENTS) {
      await this.#inBatch(
        keys.map((key) => ({ key })),
        options,
      );
      return;
    }
    await this.#inDraft(options, async (draft, transaction) => {
      for (const key of keys) if (!(await draft.find(key))) throw noSuchDocument(key);
      this.#goLarge(transaction);
      await draft.fold(true);
      for (const key of keys) draft.documents.set(key, undefined);
      await draft.install(transaction);
    });
  }

  async reclaim(options: Writing): Promise<CollectionInfo> {
    await this.#inTurn({ ...options, sweeps: true }, async (transaction) => {
      this.#goLarge(transaction);
      return (await packing()).reclaim(transaction, options);
    });
    return this.#view.attempt(undefined, (snapshot) => snapshot.info());
  }

  /** Waits for the changes under way, and installs the packing that they have begun. That may fail, and loses nothing. */
  async close(): Promise<void> {
    await this.#ended;
    await this.#upkeep.wait(true);
    if (this.#upkeep.isPacking) {
      const wait = Math.min(this.#wait, CLOSING_WAIT);
      await this.#inTurn({ signal: undefined, wait }, async () => {}).catch(() => {});
      this.#upkeep.cancel();
    }
    await this.#committer.close?.();
  }

  /** A large change packs the tails itself. */
  #goLarge(transaction: Transaction): void {
    this.#upkeep.cancel();
    transaction.isLarge = true;
  }

  #inBatch(edits: Edit[], options: Writing): Promise<number> {
    const { signal } = options;
    throwIfAborted(signal);
    if (!this.#batch?.admits(options)) {
      const batch = new Batch(options);
      this.#inTurn(batch, (transaction) =>
        this.#inJournal(transaction, batch.layout, (journal) => batch.fill(journal, transaction)),
      ).then(
        (outcomes) => batch.settle(outcomes),
        (error) => batch.settle({ error }),
      );
      this.#batch = batch;
    }
    return this.#batch.join(edits, signal);
  }

  async #inJournal<T>(transaction: Transaction, layout: Layout, fill: (journal: Journal) => Promise<T>): Promise<T> {
    const journal = new Journal(transaction);
    const result = await fill(journal);
    if (await journal.finish()) await this.#upkeep.tidy(transaction, layout);
    return result;
  }

  #inDraft<T>(options: Writing, fill: (draft: Draft, transaction: Transaction) => Promise<T>): Promise<T> {
    return this.#inTurn(options, async (transaction) =>
      (await packing()).withDraft(transaction, options, (draft) => fill(draft, transaction)),
    );
  }

  #inTurn<T>(
    { signal, wait = this.#wait, sweeps = false }: { signal: AbortSignal | undefined; wait?: number; sweeps?: boolean },
    change: (transaction: Transaction) => Promise<T>,
  ): Promise<T> {
    const upkeep = this.#upkeep;
    const earlier = this.#ended;
    const run = async (): Promise<T> => {
      await abortable(
        earlier.then(() => upkeep.wait()),
        signal,
      );
      const result = await this.#committer.transact({ wait, signal, sweeps }, async (transaction, isOwn) => {
        if (!isOwn) upkeep.cancel();
        await upkeep.install(transaction);
        return change(transaction);
      });
      upkeep.committed();
      return result;
    };
    const done = run();
    this.#batch = undefined;
    this.#ended = Promise.allSettled([earlier, done]).then(() => {});
    return done;
  }
}
