// The Wasm memories where indexes live. Small ones share a memory and a large one has its own. Queries use the space
// above the last index as scratch. Indexes are position-independent, so holes are closed by moving them.

import { allocating, LzsliceError } from '../base/errors.js';
import { ADDRESS_LIMIT, type ArenaExports, type Instance, PAGE_BYTES } from './instance.js';
import type { WasmModule } from './module.js';
import { KEPT_BYTES, Reclaimer } from './spares.js';

/** Larger indexes have a memory of their own, so that even 125 memories hold gigabytes. */
export const MAX_SHARING_BYTES = 16 * 1024 * 1024;
const MAX_SHARED_HEAP_BYTES = 256 * 1024 * 1024;

export function alignUp(bytes: number): number {
  return Math.ceil(bytes / 64) * 64;
}

/** Bytes in a heap. The address changes when the heap closes a hole. */
export interface Extent {
  address: number;
  /** A multiple of 64. */
  size: number;
}

/** For each module, the heaps that small indexes share. */
const sharedHeapsOf = /* @__PURE__ */ new Map<WasmModule<ArenaExports>, Set<Heap<ArenaExports>>>();

export class Heap<Exports extends ArenaExports> {
  machine: Instance<Exports>;
  readonly module: WasmModule<Exports>;
  readonly #sharedHeaps: Set<Heap<Exports>>;
  /** Lowest first. */
  readonly #extents = new Set<Extent>();
  readonly #bottom: number;
  readonly #reclaimer = new Reclaimer(() => this.#move());
  #top: number;
  #liveBytes = 0;

  /** A heap with room for an index of this size. */
  static for<Exports extends ArenaExports>(module: WasmModule<Exports>, size: number): Heap<Exports> {
    const shared = (sharedHeapsOf.get(module) ?? new Set()) as Set<Heap<Exports>>;
    sharedHeapsOf.set(module, shared);
    if (size > MAX_SHARING_BYTES) return new Heap(module, shared);
    for (const heap of shared) if (heap.#top + size <= MAX_SHARED_HEAP_BYTES) return heap;
    const heap = new Heap(module, shared);
    shared.add(heap);
    return heap;
  }

  private constructor(module: WasmModule<Exports>, sharedHeaps: Set<Heap<Exports>>) {
    this.module = module;
    this.machine = module.instantiate();
    this.#sharedHeaps = sharedHeaps;
    this.#bottom = alignUp(this.machine.exports.firstFreeAddress());
    this.#top = this.#bottom;
  }

  add(size: number): Extent {
    const extent = { address: this.#top, size: 0 };
    this.#extend(extent, size);
    this.#extents.add(extent);
    return extent;
  }

  /** Grows an extent where it lies, if it can stay there. One that is alone in a shared heap can take it over. */
  tryToGrow(extent: Extent, size: number): boolean {
    const outgrowsSharing = size > MAX_SHARING_BYTES || extent.address + size > MAX_SHARED_HEAP_BYTES;
    if (extent.address + extent.size !== this.#top) return false;
    if (outgrowsSharing && this.#sharedHeaps.has(this) && this.#extents.size > 1) return false;
    this.#extend(extent, size);
    if (outgrowsSharing) this.#sharedHeaps.delete(this);
    return true;
  }

  remove(extent: Extent): void {
    if (!this.#extents.delete(extent)) return;
    this.#liveBytes -= extent.size;
    if (extent.address + extent.size === this.#top) this.#top = extent.address;
    const unused = this.machine.memory.buffer.byteLength - this.#liveBytes;
    if (this.#extents.size === 0 && (unused > KEPT_BYTES || this.#sharedHeaps.size > 1)) {
      this.#sharedHeaps.delete(this);
      this.#reclaimer.cancel();
    } else if (unused > 2 * this.#liveBytes + KEPT_BYTES) this.#move();
    else if (this.#top - this.#bottom > 2 * this.#liveBytes) this.#packInto(this.machine);
  }

  /** Runs a job on a fresh arena. */
  run<T>(job: (machine: Instance<Exports>) => T): T {
    const { machine } = this;
    const top = this.#top;
    machine.exports.resetArena(top, ADDRESS_LIMIT);
    try {
      return job(machine);
    } finally {
      const scratch = (machine.exports.arenaPeak() >>> 0) - top;
      // Moving copies every index here, which a little scratch space is not worth.
      if (scratch > this.#liveBytes / 8) this.#reclaimer.used(scratch);
    }
  }

  #extend(last: Extent, size: number): void {
    const added = alignUp(size) - last.size;
    reserve(this.machine, this.#top + added);
    last.size += added;
    this.#top += added;
    this.#liveBytes += added;
  }

  /** Moves to a fresh memory, and so lets all unused space go. */
  #move(): void {
    try {
      const machine = this.module.instantiate();
      reserve(machine, this.#bottom + this.#liveBytes);
      this.#packInto(machine);
    } catch (error) {
      // Without room for a copy, staying is the lesser evil.
      if (!(error instanceof LzsliceError)) throw error;
    }
  }

  #packInto(machine: Instance<Exports>): void {
    this.#top = this.#bottom;
    for (const extent of this.#extents) {
      const { address, size } = extent;
      if (machine !== this.machine) machine.bytes(this.#top, size).set(this.machine.bytes(address, size));
      else if (address !== this.#top) machine.bytes(0, address + size).copyWithin(this.#top, address);
      extent.address = this.#top;
      this.#top += size;
    }
    this.machine = machine;
  }
}

/** Makes the memory reach `end`, and a little further for loads that overshoot. */
function reserve({ memory }: Instance<ArenaExports>, end: number): void {
  if (end > ADDRESS_LIMIT - PAGE_BYTES) {
    throw new LzsliceError('TOO_LARGE', `the index needs ${end} bytes of Wasm memory, and the limit is 4 GiB`);
  }
  const missing = Math.ceil((end + 64 - memory.buffer.byteLength) / PAGE_BYTES);
  if (missing > 0) allocating(end, () => memory.grow(Math.max(missing, 16)));
}
