// Reads the sources of an addition or an append, one after another. Their bytes are held while the change is small.
// Once it is not, they go to a draft as they come.

import type { MeasureOptions } from '../../base/types.js';
import { concatenate } from '../../input/bytes.js';
import { throwIfAborted } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { SLICE } from '../../task/steps.js';
import { checksum } from '../../wasm/decoder.js';
import type { Extent } from '../format/rows.js';
import { nameOfKey } from '../names.js';
import type { Added, OnError } from '../types.js';
import { Builder, type Building } from './builder.js';
import type { Draft } from './draft.js';
import type { Edit } from './journal.js';
import { MAX_SMALL_DOCUMENTS, type Schedule } from './schedule.js';
import { forEach, type Given, type Givens, OVERHEAD, readSource } from './sources.js';

export type Adding = Building & MeasureOptions & { onError: OnError | undefined };

/** A document that has been read, and where it lies among all the bytes that were. */
interface Taken extends Omit<Given, 'source'>, Extent {
  stamp: number;
}

export class Intake {
  readonly #draft: Draft;
  readonly #schedule: Schedule;
  readonly #options: Adding;
  /** Of the last document with each key, in their order. */
  readonly #taken = new Map<string, Taken>();
  #held: Uint8Array[] = [];
  #builder: Builder | undefined;
  #done = 0;
  #reported = 0;

  constructor(draft: Draft, schedule: Schedule, options: Adding) {
    this.#draft = draft;
    this.#schedule = schedule;
    this.#options = options;
  }

  /** For an append, its length is that of the whole document. */
  readonly added: Added = { documents: 0, length: 0 };

  /** Gives the edits of a small change. Any other is then in the draft. `stamp` is that of new documents. */
  async read(documents: Givens, stamp: number): Promise<Edit[] | undefined> {
    try {
      await forEach(documents, this.#options.signal, (document) => this.#readOne(document, stamp));
      this.#report();
      this.added.documents = this.#taken.size;
      for (const { length } of this.#taken.values()) this.added.length += length;
      if (!this.#builder || this.#taken.size === 0) return this.#edits();
      await this.#builder.finish();
      await this.#place();
      return undefined;
    } finally {
      await this.#builder?.stop();
    }
  }

  async #readOne({ key, source, metadata, appends = false }: Given, newStamp: number): Promise<void> {
    const { signal, onError } = this.#options;
    const start = this.#done;
    const old = appends ? await this.#draft.base.find(key) : undefined;
    let stamp = old?.stamp ?? newStamp;
    const failure = await readSource(source, signal, (piece) => {
      if (old) stamp = checksum(piece, stamp);
      return this.#take(piece);
    });
    if (failure) {
      if (!onError) throw failure.error;
      onError(failure.error, nameOfKey(key));
    } else {
      this.added.length += old?.length ?? 0;
      this.#taken.delete(key);
      this.#taken.set(key, { key, metadata, appends, start, length: this.#done - start, stamp });
    }
    if (this.#taken.size > MAX_SMALL_DOCUMENTS) await this.#goLarge(true);
    await pauseIfDue(OVERHEAD);
  }

  async #take(piece: Uint8Array): Promise<void> {
    this.#done += piece.length;
    if (this.#builder) await this.#builder.write(piece);
    else this.#held.push(piece.slice());
    if (this.#done >= this.#schedule.smallBelow) await this.#goLarge(this.#schedule.reopens(this.#done));
    if (this.#done - this.#reported >= SLICE) this.#report();
    await pauseIfDue(piece.length / SLICE);
  }

  async #goLarge(reopens: boolean): Promise<void> {
    if (this.#builder) return;
    this.#builder = new Builder(this.#draft.packer, this.#options);
    await this.#draft.fold(reopens);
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
    return Array.from(this.#taken.values(), (taken) => ({
      ...taken,
      bytes: text.subarray(taken.start, taken.start + taken.length),
    }));
  }

  async #place(): Promise<void> {
    const draft = this.#draft;
    const first = draft.claim(this.#done).start;
    for (const { key, start, length, stamp, metadata, appends } of this.#taken.values()) {
      const extent = { start: first + start, length };
      if (appends && draft.damaged.has(key)) throw draft.damaged.get(key);
      const old = appends ? await draft.find(key) : undefined;
      if (old) await draft.extend({ ...old, stamp, metadata: metadata ?? old.metadata }, extent);
      else draft.place({ key, stamp, metadata: metadata ?? '' }, [extent]);
      await pauseIfDue(OVERHEAD / 16);
    }
  }
}
