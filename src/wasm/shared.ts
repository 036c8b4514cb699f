// One copy of an index in shared memory, and after it a region of scratch space for each thread that queries it.

import { allocating, LzsliceError } from '../base/errors.js';
import type { Backend } from '../base/types.js';
import type { Block, Job, QueryKernels, Shape, Table, Tables } from './block.js';
import { addressOf, sizeOf } from './bytes.js';
import { copyBlock } from './copy-block.js';
import { alignUp } from './heap.js';
import { ADDRESS_LIMIT, compile, decodeEmbedded, Instance, MAX_PAGES, PAGE_BYTES } from './instance.js';

/** Can be posted to another thread. */
export interface SharedIndex {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  shape: Shape;
  /** Of the index. What lies below it is the module's own. */
  address: number;
}

/** One of several regions that are all of this size. */
export interface Region {
  number: number;
  bytes: number;
  /** Whether the address space has room for larger ones. */
  canGrow: boolean;
}

/** A query needs a larger region. It is no LzsliceError, which a query might answer by going a slower way. */
export class Outgrown extends Error {}

/** The kernels' import of their memory, up to the byte whose bit 1 says that it is shared. */
const MEMORY_IMPORT = '\x03env\x06memory\x02';

/** The modules for shared memories, by their embedded text. */
const compiled = new Map<string, WebAssembly.Module>();

function compileShared(binary: string): WebAssembly.Module {
  const bytes = decodeEmbedded(binary);
  const flags = String.fromCharCode(...bytes.subarray(0, 4096)).indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length;
  bytes[flags] = (bytes[flags] as number) | 2;
  return compile(bytes);
}

function pagesFor(bytes: number): number {
  return Math.ceil(bytes / PAGE_BYTES);
}

function regionStart({ address, shape }: SharedIndex, number: number, bytes: number): number {
  return pagesFor(address + shape.size) * PAGE_BYTES + number * bytes;
}

/** `binary` is that of the block's module. The work yields the part that it has copied. */
export function* shareBlock(block: Block, binary: string): Generator<number, SharedIndex> {
  const { backend, length, keepsText, size } = block;
  const module = compiled.get(binary) ?? compileShared(binary);
  compiled.set(binary, module);
  const address = alignUp(block.run((machine) => machine.exports.firstFreeAddress()));
  const limits = { initial: pagesFor(address + size), maximum: MAX_PAGES, shared: true };
  const memory = allocating(address + size, () => new WebAssembly.Memory(limits));
  yield* copyBlock(block, () => new Uint8Array(memory.buffer, address, size));
  return { module, memory, shape: { backend, length, keepsText, size }, address };
}

/** The size at which so many regions take all the addresses that the index leaves. */
export function largestRegion(shared: SharedIndex, count: number): number {
  const room = ADDRESS_LIMIT - regionStart(shared, 0, 0);
  return Math.floor(room / count / PAGE_BYTES) * PAGE_BYTES;
}

/** Makes the memory hold so many regions, and the page after them, which an arena would otherwise ask for itself. */
export function growRegions(shared: SharedIndex, count: number, bytes: number): void {
  const end = regionStart(shared, count, bytes) + PAGE_BYTES;
  allocating(end, () => shared.memory.grow(pagesFor(end - shared.memory.buffer.byteLength)));
}

/** A thread's view of the index. Its derived tables lie at the start of its region, and go when the region moves. */
export class SharedBlock implements Block, Tables {
  readonly backend: Backend;
  readonly length: number;
  readonly keepsText: boolean;
  readonly size: number;
  readonly region: Region;
  readonly #machine: Instance<QueryKernels>;
  readonly #address: number;
  readonly #tables = new Map<string, number>();
  /** The part of the region that the tables leave. */
  #start: number;
  readonly #end: number;

  /** No two threads may use one region at once. */
  constructor(shared: SharedIndex, region: Region) {
    this.backend = shared.shape.backend;
    this.length = shared.shape.length;
    this.keepsText = shared.shape.keepsText;
    this.size = shared.shape.size;
    this.region = region;
    // Another thread has grown the memory. Growing by nothing makes this one see the new size now.
    shared.memory.grow(0);
    this.#machine = new Instance(shared.module, shared.memory);
    this.#address = shared.address;
    this.#start = regionStart(shared, region.number, region.bytes);
    this.#end = this.#start + region.bytes;
  }

  get(name: string): number {
    return this.#tables.get(name) ?? 0;
  }

  run<T>(query: Job<T, QueryKernels>): T {
    this.#machine.exports.resetArena(this.#start, this.#end);
    try {
      return query(this.#machine, this.#address, this);
    } catch (error) {
      throw error instanceof LzsliceError && error.code === 'TOO_LARGE' && this.region.canGrow ? new Outgrown() : error;
    }
  }

  /** This copy is never edited, so a table never needs an update. */
  derive({ name, make }: Table<QueryKernels>): void {
    if (this.#tables.has(name)) return;
    const machine = this.#machine;
    const made = this.run(make);
    if (made === 0) return;
    const [source, size] = [addressOf(machine, made), sizeOf(machine, made)];
    machine.bytes(0, source + size).copyWithin(this.#start, source);
    this.#tables.set(name, this.#start);
    this.#start += alignUp(Math.max(size, 1));
  }

  /** The memory goes when the last thread lets go of it. */
  free(): void {}
}
