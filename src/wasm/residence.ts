// An index's place in a heap: its own bytes, and beside them the tables that queries have derived from it.

import { addressOf, type BytesHandle, sizeOf } from './bytes.js';
import { type Extent, Heap } from './heap.js';
import type { ArenaExports, Instance } from './instance.js';
import type { Kernels } from './kernels.js';
import type { WasmModule } from './module.js';

/** The addresses of derived tables, by name. Each is good for one call only. */
export interface Tables {
  /** 0 if there is no such table. */
  get(name: string): number;
}

export type Job<T, Exports extends ArenaExports = Kernels> = (
  machine: Instance<Exports>,
  index: number,
  tables: Tables,
) => T;

/** Something that queries derive from an index, and keep beside it. */
export interface Table<Exports extends ArenaExports = Kernels> {
  readonly name: string;
  /** Runs as a query, and returns the table's bytes, which hold no addresses. */
  readonly make: Job<BytesHandle | 0, Exports>;
  /**
   * For a table about a grammar's symbols. Edits add symbols, and each version has its own root, so `make` runs every
   * time. It may then change the table in place, and return 0.
   */
  readonly followsEdits?: boolean;
}

export class Residence<Exports extends ArenaExports = Kernels> implements Tables {
  #heap: Heap<Exports>;
  #extent: Extent;
  #tables: Map<string, Extent> | undefined;

  /** The bytes start out arbitrary. */
  constructor(module: WasmModule<Exports>, size: number) {
    this.#heap = Heap.for(module, size);
    this.#extent = this.#heap.add(size);
  }

  get size(): number {
    return this.#extent.size;
  }

  /** A view that is good until the next use of any heap. */
  get bytes(): Uint8Array {
    return this.#heap.machine.bytes(this.#extent.address, this.#extent.size);
  }

  get(name: string): number {
    return this.#tables?.get(name)?.address ?? 0;
  }

  run<T>(job: Job<T, Exports>): T {
    return this.#heap.run((machine) => job(machine, this.#extent.address, this));
  }

  derive({ name, make, followsEdits }: Table<Exports>): void {
    if (!followsEdits && this.#tables?.has(name)) return;
    const table = this.run((machine, index) => {
      const made = make(machine, index, this);
      if (made === 0) return undefined;
      const [source, size] = [addressOf(machine, made), sizeOf(machine, made)];
      // The scratch space starts where the extent does, so this is a move within it.
      const extent = this.#heap.add(Math.max(size, 1));
      machine.bytes(0, source + size).copyWithin(extent.address, source);
      return extent;
    });
    if (!table) return;
    this.drop(name);
    this.#tables ??= new Map();
    this.#tables.set(name, table);
  }

  drop(name: string): void {
    const table = this.#tables?.get(name);
    this.#tables?.delete(name);
    if (table) this.#heap.remove(table);
  }

  dropTables(): void {
    for (const name of this.#tables?.keys() ?? []) this.drop(name);
  }

  /** Keeps as many of the bytes as fit, and drops the tables. If it fails, the bytes are as they were. */
  resize(size: number): void {
    this.dropTables();
    const [heap, extent] = [this.#heap, this.#extent];
    if (size > extent.size - 64 && heap.tryToGrow(extent, size)) return;
    const next = Heap.for(heap.module, size);
    this.#extent = next.add(size);
    this.#heap = next;
    this.bytes.set(heap.machine.bytes(extent.address, Math.min(size, extent.size)));
    heap.remove(extent);
  }

  free(): void {
    // The index goes first, so that a heap of its own is not moved for the sake of what is about to go too.
    this.#heap.remove(this.#extent);
    this.dropTables();
  }
}
