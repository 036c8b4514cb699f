// A grammar in a heap, and the versions of a text that are roots in it.
//
// Edits only add symbols, so a job that fails leaves every version as it was. When an array is full, the symbols that
// no version uses are dropped and the arrays are laid out with a third more room, which costs O(1) for each symbol added.

import { GrammarField, HEADER_BYTES } from 'bridge:kernels';
import { LzsliceError } from '../base/errors.js';
import { runNow } from '../task/work.js';
import { MAX_SHARING_BYTES } from '../wasm/heap.js';
import { houseIn } from '../wasm/house.js';
import { addressOf, bytesOf, grammarModule, type Machine, viewOf } from '../wasm/kernels.js';
import type { Job, Residence } from '../wasm/residence.js';
import { Reclaimer } from '../wasm/spares.js';
import { Version } from './version.js';

/** The new text that a store first has room for, in bytes. */
const FIRST_ROOM = 1024;

/** Less garbage than this is left for the next edit to find. */
const MIN_GARBAGE_BYTES = 262_144;

/** So much makes a `Reclaimer` wait for a pause in the edits. */
const PATIENT_BYTES = 64 * 1024 * 1024;

/** A memory that is shared is never collected, so its stores must be there to be freed. */
const sharingStores = new Set<Store>();

export class Store {
  readonly residence: Residence;
  readonly versions = new Set<Version>();
  /** As `GrammarBlock.isTidy`. */
  isTidy = true;
  /** Changes whenever the open leaves are renumbered or sealed. */
  generation = 0;
  #hasEditTables = false;
  /** What the versions that have gone since the last collection had added, and what they had left out. */
  #deadAddedBytes = 0;
  #deadRemovedBytes = 0;
  #reclaimer: Reclaimer | undefined;

  /** The one version of a tight grammar, which is copied. */
  static open(structure: Uint8Array, length: number): Version {
    const store = new Store(runNow(houseIn(grammarModule, { backend: 'grammar', length }, structure)));
    const root = store.residence.run((machine, index) =>
      machine.word(machine.exports.grammarOf(index), GrammarField.root),
    );
    return new Version(store, root, length);
  }

  static empty(workspace: Machine): Version {
    return Store.open(viewOf(workspace, workspace.exports.grammarEmpty()), 0);
  }

  private constructor(residence: Residence) {
    this.residence = residence;
    this.#notePlace();
  }

  /** The size that it would have without spare room and edit tables. */
  get usedBytes(): number {
    return this.residence.run((machine, index) => machine.exports.grammarBytesFor(index, 0));
  }

  /**
   * Runs a job that adds symbols, and again with more room until they fit. `textBytes` is about how much new text it
   * has. A job that holds symbols which are not yet part of a version sets `keepsAll`, so that none is renumbered.
   */
  write<T>(job: Job<T>, textBytes: number, { keepsAll = false } = {}): T {
    this.isTidy = false;
    if (!this.#hasEditTables) this.layOut(FIRST_ROOM);
    for (let room = FIRST_ROOM + Math.floor(textBytes / 16); ; room *= 4) {
      try {
        return this.residence.run(job);
      } catch (error) {
        if (
          !this.residence.run((machine, index) => machine.word(machine.exports.grammarOf(index), GrammarField.isFull))
        )
          throw error;
        this.layOut(room, { collects: !keepsAll });
      }
    }
  }

  /** Leaves room for about `room` bytes of new text. With no room, it drops the edit tables. */
  layOut(room: number, { collects = false } = {}): void {
    const { residence } = this;
    try {
      if (collects && this.#hasEditTables) this.#collect();
      const size = HEADER_BYTES + residence.run((machine, index) => machine.exports.grammarBytesFor(index, room));
      if (size > residence.size) residence.resize(size);
      residence.run((machine, index) => machine.exports.grammarLayOut(index, room));
      this.#hasEditTables = room > 0;
      // Shrinking copies the store, which a small gain is not worth while it is being edited.
      if (size < residence.size * (room > 0 ? 0.6 : 1)) residence.resize(size);
    } finally {
      residence.run((machine, index) => machine.exports.grammarRefill(index));
      this.#notePlace();
    }
  }

  release(version: Version): void {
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

  #shrink(): void {
    try {
      if (this.#hasEditTables) this.layOut(FIRST_ROOM, { collects: true });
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
    this.generation++;
    this.#deadAddedBytes = 0;
    this.#deadRemovedBytes = 0;
  }

  #notePlace(): void {
    if (this.residence.size > MAX_SHARING_BYTES) sharingStores.delete(this);
    else sharingStores.add(this);
  }
}
