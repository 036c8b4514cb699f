// One version of a text: a root in a store that its other versions share. Every index of the grammar backend is one.

import { HEADER_BYTES, IndexHeaderField } from 'bridge:kernels';
import { LzsliceError } from '../base/errors.js';
import { runNow, type Work } from '../task/work.js';
import type { Block } from '../wasm/block.js';
import { houseIn } from '../wasm/house.js';
import { grammarModule, type Kernels, type Machine, viewOf } from '../wasm/kernels.js';
import type { Job, Table } from '../wasm/residence.js';
import { type Root, Store } from './store.js';

export interface SavedBytes {
  /** With their dictionaries. */
  leaves: number;
  rules: number;
}

export class Version implements Block<Kernels>, Root {
  readonly backend = 'grammar';
  /** If so, the plain text lies beside the grammar, and the store is never edited. */
  readonly keepsText: boolean;
  readonly store: Store;
  root: number;
  length: number;
  addedBytes = 0;
  removedBytes = 0;
  /** How the saved form that it was loaded from divides, unless that was of format 1. */
  savedBytes: SavedBytes | undefined;
  /** For one that keeps its text: the same grammar without it, once an edit has needed that. */
  twin: Version | undefined;

  /** The one version of a tight grammar. The bytes are copied, and must stay as they are until the work ends. */
  static *open(
    structure: Uint8Array,
    { root, length }: Pick<Root, 'root' | 'length'>,
    text?: Uint8Array,
  ): Work<Version> {
    const residence = yield* houseIn(grammarModule, { backend: 'grammar', length }, structure, text);
    return new Version(new Store(residence), root, length, text !== undefined);
  }

  static empty(workspace: Machine): Version {
    return runNow(Version.open(viewOf(workspace, workspace.exports.grammarEmpty()), { root: 0, length: 0 }));
  }

  constructor(store: Store, root: number, length: number, keepsText = false) {
    this.store = store;
    this.root = root;
    this.length = length;
    this.keepsText = keepsText;
    store.versions.add(this);
  }

  get size(): number {
    return this.store.residence.size;
  }

  /** Of the grammar, without the header and the text. */
  get structureBytes(): number {
    return this.run((machine, index) => machine.word(index, IndexHeaderField.structureBytes));
  }

  /** The same text in a store that takes edits. It is freed with this version. */
  *editable(): Work<Version> {
    if (!this.keepsText) return this;
    if (!this.twin) {
      const made = yield* this.#copy();
      // Another edit may have been quicker.
      if (this.twin) made.free();
      this.twin ??= made;
    }
    return this.twin;
  }

  /** The same text in the same store, as a version that may be extended or freed on its own. */
  again(): Version {
    return new Version(this.store, this.root, this.length, this.keepsText);
  }

  /** Takes the place of a version that is alone in a tight store, and frees it whatever happens. */
  *withText(text: Uint8Array): Work<Version> {
    try {
      const kept = yield* this.#copy(text);
      kept.savedBytes = this.savedBytes;
      kept.store.isTidy = this.store.isTidy;
      return kept;
    } finally {
      this.free();
    }
  }

  run<T>(query: Job<T>): T {
    return this.store.residence.run(this.#onText(query));
  }

  derive(table: Table): void {
    this.store.residence.derive({ ...table, make: this.#onText(table.make) });
  }

  free(): void {
    this.twin?.free();
    this.store.release(this);
  }

  #copy(text?: Uint8Array): Work<Version> {
    const size = this.structureBytes;
    const structure = this.store.residence.run((machine, block) => machine.copy(block + HEADER_BYTES, size));
    return Version.open(new Uint8Array(structure), this, text);
  }

  /** Gives a job a header of its own, with this root. */
  #onText<T>(job: Job<T>): Job<T> {
    return (machine, block, tables) => job(machine, machine.exports.grammarText(block, this.root, this.length), tables);
  }
}

/** `role` completes "it cannot be …", for a block of another backend. */
export function asVersion(block: Block, role: string): Version {
  if (block instanceof Version) return block;
  const advice = "build the index with backend 'grammar', the default, for example from this one's extract()";
  throw new LzsliceError('UNSUPPORTED', `an index with the ${block.backend} backend cannot be ${role}: ${advice}`);
}

/** Runs the work that gives a new version its text, and frees the version if that fails or is abandoned. */
export function* making(version: Version, work: Work<unknown>): Work<Version> {
  let isMade = false;
  try {
    yield* work;
    isMade = true;
    return version;
  } finally {
    if (!isMade) version.free();
  }
}
