// Reads the sources of an addition or an append, one after another. Their bytes are held while the change is small.
// Once it is not, they go to a draft as they come. A source is read once, however often its change is made.

import type { MeasureOptions } from '../../base/types.js';
import { concatenate } from '../../input/bytes.js';
import { throwIfAborted } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { SLICE } from '../../task/steps.js';
import { checksum } from '../../wasm/checksum.js';
import type { Extent } from '../format/rows.js';
import { nameOfKey } from '../names.js';
import type { Added, OnError } from '../types.js';
import { Builder, type Building } from './builder.js';
import { BuiltText } from './built-text.js';
import { continueChecksum } from './continue-checksum.js';
import type { Draft } from './draft.js';
import type { Given, Givens } from './given.js';
import type { Edit } from './journal.js';
import { MAX_SMALL_DOCUMENTS, type Schedule, scheduleOf } from './schedule.js';
import { forEach, OVERHEAD, readSource } from './sources.js';
import type { Transaction } from './transaction.js';

export type Adding = Building & MeasureOptions & { onError: OnError | undefined };

/** A document that has been read, and where it lies among all the bytes that were. */
interface Taken extends Omit<Given, 'source'>, Extent {
  /** Of the bytes of an append. */
  crc: number;
}

/** The transaction in which the sources are read, with its draft. */
interface First {
  transaction: Transaction;
  draft: Draft;
  schedule: Schedule;
}

export class Intake {
  readonly #documents: Givens;
  readonly #options: Adding;
  /** Of the last document with each key, in their order. */
  readonly #taken = new Map<string, Taken>();
  /** The keys of the documents that go away in the same commit. */
  readonly #removed: string[] = [];
  #held: Uint8Array[] = [];
  #builder: Builder | undefined;
  #done = 0;
  #reported = 0;
  /** Gives the text of a change that is not small. */
  #reading: Promise<BuiltText | undefined> | undefined;
  /** Why the first transaction cannot be committed. The sources are read to their ends all the same. */
  #overtaken: { error: unknown } | undefined;
  /** Of new documents. */
  #stamp = 0;

  constructor(documents: Givens, options: Adding) {
    this.#documents = documents;
    this.#options = options;
  }

  /** Gives the edits of a small change. The text of any other is then in the draft's packer. */
  async fill(draft: Draft, transaction: Transaction): Promise<Edit[] | undefined> {
    const schedule = await scheduleOf(transaction.state, this.#options.segmentBytes);
    const isFirst = !this.#reading;
    this.#stamp = transaction.stamp;
    this.#reading ??= this.#read({ transaction, draft, schedule });
    const built = await this.#reading;
    if (!built) return this.#edits();
    if (isFirst && this.#overtaken) throw this.#overtaken.error;
    if (!isFirst) {
      await draft.fold(schedule.reopens(this.#done));
      await built.addTo(draft, transaction);
    }
    return undefined;
  }

  /** Makes the documents of a large change. For an append, the length is that of the whole document. */
  async place(draft: Draft): Promise<Added> {
    const added = { documents: this.#taken.size, length: 0 };
    const first = draft.claim(this.#done).start;
    for (const { key, start, length, crc, metadata, appends } of this.#taken.values()) {
      const extent = { start: first + start, length };
      if (appends && draft.damaged.has(key)) throw draft.damaged.get(key);
      const old = appends ? await draft.find(key) : undefined;
      if (old) {
        const stamp = continueChecksum(old.stamp, crc, length);
        await draft.extend({ ...old, stamp, metadata: metadata ?? old.metadata }, extent);
      } else {
        draft.place({ key, stamp: this.#stamp, metadata: metadata ?? '' }, [extent]);
      }
      added.length += (old?.length ?? 0) + length;
      await pauseIfDue(OVERHEAD / 16);
    }
    for (const key of this.#removed) draft.documents.set(key, undefined);
    return added;
  }

  async #read(first: First): Promise<BuiltText | undefined> {
    try {
      await forEach(this.#documents, this.#options.signal, (document) => this.#readOne(document, first));
      this.#report();
      if (!this.#builder || this.#taken.size === 0) return undefined;
      await this.#builder.finish();
    } finally {
      await this.#builder?.stop();
    }
    await first.draft.packer.close();
    return new BuiltText(first.draft.segments, this.#done);
  }

  async #readOne({ key, source, metadata, appends = false }: Given, first: First): Promise<void> {
    const { signal, onError } = this.#options;
    const start = this.#done;
    // So `lzslice/fasta`, of any build, drops the records that a file no longer has.
    if (source === Symbol.for('lzslice.removal')) {
      if (this.#removed.push(key) > MAX_SMALL_DOCUMENTS) await this.#goLarge(first, true);
      return;
    }
    let crc = 0;
    const failure = await readSource(source, signal, (piece) => {
      if (appends) crc = checksum(piece, crc);
      return this.#take(piece, first);
    });
    if (failure) {
      if (!onError) throw failure.error;
      onError(failure.error, nameOfKey(key));
    } else {
      this.#taken.delete(key);
      this.#taken.set(key, { key, metadata, appends, start, length: this.#done - start, crc });
    }
    if (this.#taken.size > MAX_SMALL_DOCUMENTS) await this.#goLarge(first, true);
    await pauseIfDue(OVERHEAD);
  }

  async #take(piece: Uint8Array, first: First): Promise<void> {
    this.#done += piece.length;
    if (this.#builder) await this.#builder.write(piece);
    else this.#held.push(piece.slice());
    if (this.#done >= first.schedule.smallBelow) await this.#goLarge(first, first.schedule.reopens(this.#done));
    if (this.#done - this.#reported >= SLICE) this.#report();
    await pauseIfDue(piece.length / SLICE);
  }

  async #goLarge({ draft, transaction }: First, reopens: boolean): Promise<void> {
    if (this.#builder) return;
    this.#builder = new Builder(draft.packer, this.#options);
    try {
      await draft.fold(reopens);
    } catch (error) {
      if (!(await transaction.isOvertaken(error))) throw error;
      this.#overtaken = { error };
    }
    for (const piece of this.#held) await this.#builder.write(piece);
    this.#held = [];
  }

  #report(): void {
    this.#reported = this.#done;
    this.#options.onProgress?.({ phase: 'adding', done: this.#done });
    throwIfAborted(this.#options.signal);
  }

  #edits(): Edit[] {
    const text = concatenate(this.#held);
    const additions = Array.from(this.#taken.values(), (taken) => ({
      ...taken,
      bytes: text.subarray(taken.start, taken.start + taken.length),
    }));
    return [...additions, ...this.#removed.map((key) => ({ key }))];
  }
}
