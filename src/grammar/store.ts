// A grammar in a heap, and the versions of a text that are roots in it.
//
// Edits only add symbols, so a job that fails leaves every version as it was. When an array is full, the symbols that
// no version uses are dropped and the arrays are laid out with a third more room, which costs O(1) for each symbol added.
// That work pauses only where the store is sound, and whichever edit comes next finishes it.

import { GrammarField, HEADER_BYTES } from 'bridge:kernels';
import { LzsliceError } from '../base/errors.js';
import { runNow, type Work } from '../task/work.js';
import { MAX_SHARING_BYTES } from '../wasm/heap.js';
import { addressOf, bytesOf } from '../wasm/kernels.js';
import type { Job, Residence } from '../wasm/residence.js';
import { Reclaimer } from '../wasm/spares.js';

/** The new text that a store first has room for, in bytes. */
const FIRST_ROOM = 1024;

/** Less garbage than this is left for the next edit to find. */
const MIN_GARBAGE_BYTES = 262_144;

/** So much makes a `Reclaimer` wait for a pause in the edits. */
const PATIENT_BYTES = 64 * 1024 * 1024;

/** Symbols that a slice enters in the edit tables: a few milliseconds. */
const SYMBOLS_PER_SLICE = 32_768;

/** A smaller store is laid out without a pause. */
const SHORT_BYTES = 1024 * 1024;

/** What a store knows of a version. */
export interface Root {
  /** It means nothing while `length` is 0. Dropping unused symbols changes it. */
  root: number;
  length: number;
  /** The bytes that making it added to the store. */
  addedBytes: number;
  /** The bytes of its text that edits have left out of other versions. */
  removedBytes: number;
}

/** A memory that is shared is never collected, so its stores must be there to be freed. */
const sharingStores = new Set<Store>();

export class Store {
  readonly residence: Residence;
  readonly versions = new Set<Root>();
  /** Whether it holds one text alone, with its leaves in the order of first occurrence, as it is saved. */
  isTidy = true;
  /** Changes whenever the open leaves are renumbered or sealed. */
  generation = 0;
  /** Changes whenever bytes move within the grammar. Adding symbols moves none. */
  moves = 0;
  /** New edit tables are blank. Stale ones have their fingerprints, and lack some of the hash table. */
  #editTables: 'none' | 'blank' | 'stale' | 'ready' = 'none';
  /** The works under way that hold symbols by their ids. */
  #idHolders = 0;
  /** What the versions that have gone since the last collection had added, and what they had left out. */
  #deadAddedBytes = 0;
  #deadRemovedBytes = 0;
  #reclaimer: Reclaimer | undefined;

  constructor(residence: Residence) {
    this.residence = residence;
    this.#notePlace();
  }

  /** The size that it would have without spare room and edit tables. */
  get usedBytes(): number {
    return this.residence.run((machine, index) => machine.exports.grammarBytesFor(index, 0));
  }

  /** Runs a job that adds symbols, and again with more room until they fit. `textBytes` is about how much text it has. */
  *write<T>(job: Job<T>, textBytes: number): Work<T> {
    const { residence } = this;
    this.isTidy = false;
    if (this.#editTables === 'none') yield* this.layOut(FIRST_ROOM);
    for (let room = FIRST_ROOM + Math.floor(textBytes / 16); ; room *= 4) {
      while (!this.#refill()) yield 0;
      try {
        return residence.run(job);
      } catch (error) {
        if (!residence.run((machine, index) => machine.word(machine.exports.grammarOf(index), GrammarField.isFull)))
          throw error;
      }
      yield* this.layOut(room);
    }
  }

  /** Runs work that holds symbols which are no version's root. Until it ends, no symbol is dropped or renumbered. */
  *keepingIds<T>(work: Work<T>): Work<T> {
    this.#idHolders++;
    try {
      return yield* work;
    } finally {
      this.#idHolders--;
    }
  }

  /** Drops the unused symbols, and leaves room for about `room` bytes of new text. With none, the edit tables go too. */
  *layOut(room: number): Work<void> {
    const { residence } = this;
    const isLong = residence.size > SHORT_BYTES;
    if (isLong) yield 0;
    if (this.#editTables !== 'none' && this.#idHolders === 0) {
      this.#collect();
      if (isLong) yield 0;
    }
    const needed = (): number =>
      HEADER_BYTES + residence.run((machine, index) => machine.exports.grammarBytesFor(index, room));
    if (needed() > residence.size) {
      this.#resize(needed());
      if (isLong) yield 0;
    }
    // An edit in that pause may have raised the need. So might one in every further pause, so there is none.
    const size = needed();
    if (size > residence.size) this.#resize(size);
    residence.run((machine, index) => machine.exports.grammarLayOut(index, room));
    this.#noteMove();
    if (room === 0) this.#editTables = 'none';
    else if (this.#editTables === 'none') this.#editTables = 'blank';
    const { moves } = this;
    if (isLong) yield 0;
    // Shrinking copies the store, which a small gain is not worth while it is being edited.
    if (this.moves !== moves || size >= residence.size * (room > 0 ? 0.6 : 1)) return;
    this.#resize(size);
    if (isLong) yield 0;
  }

  release(version: Root): void {
    if (!this.versions.delete(version)) return;
    if (this.versions.size === 0) {
      this.#reclaimer?.cancel();
      sharingStores.delete(this);
      this.residence.free();
      return;
    }
    this.#deadAddedBytes += version.addedBytes;
    this.#deadRemovedBytes += version.removedBytes;
    const { size } = this.residence;
    if (size < MIN_GARBAGE_BYTES) return;
    // Either the edits that added those bytes have paid for a collection, or little is left to collect from.
    if (this.#deadAddedBytes > size / 3 || this.#textIsShorterThan(size / 16)) this.#shrink();
    else if (this.#deadRemovedBytes > size / 8) {
      this.#reclaimer ??= new Reclaimer(() => this.#shrink());
      this.#reclaimer.used(Math.min(size, PATIENT_BYTES));
    }
  }

  #textIsShorterThan(bytes: number): boolean {
    let total = 0;
    for (const { length } of this.versions) {
      total += length + FIRST_ROOM;
      if (total >= bytes) return false;
    }
    return true;
  }

  /** Does a slice of what the edit tables lack, and returns whether they are ready. */
  #refill(): boolean {
    const state = this.#editTables;
    if (state === 'ready') return true;
    const job: Job<0 | 1> = ({ exports }, index) => exports.grammarRefill(index, SYMBOLS_PER_SLICE, state === 'blank');
    if (!this.residence.run(job)) return false;
    this.#editTables = 'ready';
    return true;
  }

  #shrink(): void {
    try {
      if (this.#editTables !== 'none' && this.#idHolders === 0) runNow(this.layOut(FIRST_ROOM));
    } catch (error) {
      // Without the memory to tidy up in, the garbage stays.
      if (!(error instanceof LzsliceError)) throw error;
    }
  }

  #collect(): void {
    const versions = [...this.versions].filter(({ length }) => length > 0);
    const before = new Uint8Array(Uint32Array.from(versions, ({ root }) => root).buffer);
    this.residence.dropTables();
    this.residence.run((machine, index) => {
      const roots = bytesOf(machine, before);
      machine.exports.grammarCollect(index, roots);
      const renamed = addressOf(machine, roots);
      for (const [i, version] of versions.entries()) version.root = machine.word(renamed, i);
    });
    this.#noteMove();
    this.generation++;
    this.#deadAddedBytes = 0;
    this.#deadRemovedBytes = 0;
  }

  #noteMove(): void {
    this.moves++;
    if (this.#editTables === 'ready') this.#editTables = 'stale';
  }

  #resize(size: number): void {
    this.residence.resize(size);
    this.#notePlace();
  }

  #notePlace(): void {
    if (this.residence.size > MAX_SHARING_BYTES) sharingStores.delete(this);
    else sharingStores.add(this);
  }
}
