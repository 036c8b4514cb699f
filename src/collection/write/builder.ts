// Takes the text of an addition as it arrives, and has it built into segments. The text is cut into batches. With
// several threads each batch is built apart from the others, and the packer merges the results that belong together.

import { newBytes } from '../../base/errors.js';
import { abortable } from '../../task/abort.js';
import { availableThreads, startThreads } from '../node.js';
import type { Layout, Saved } from './layout.js';
import type { Packer } from './packer.js';
import type { Threads } from './threads.js';

/** A thread's batch, as a multiple of `segmentBytes`, and at most. */
const BATCH = 4;
const LARGEST_BATCH = 256 * 1024 * 1024;

/** Each thread holds a batch of text and an index, so more are used only when asked for. */
const MOST_DEFAULT_THREADS = 4;

/** Without threads, batches only save calls. */
const OWN_BATCH = 4 * 1024 * 1024;

export interface Building extends Layout {
  threads: number | undefined;
  signal: AbortSignal | undefined;
}

export class Builder {
  readonly #packer: Packer;
  readonly #options: Building & { threads: number };
  readonly #batchBytes: number;
  #batch = newBytes(0);
  #filled = 0;
  /** Started when the text outgrows one batch. */
  #threads: Threads | undefined;
  /** Oldest first. */
  readonly #jobs: Promise<Saved[]>[] = [];

  constructor(packer: Packer, options: Building) {
    this.#packer = packer;
    const { threads = Math.min(availableThreads(), MOST_DEFAULT_THREADS) } = options;
    this.#options = { ...options, threads };
    this.#batchBytes = threads > 1 ? Math.min(BATCH * options.segmentBytes, LARGEST_BATCH) : OWN_BATCH;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let offset = 0; offset < bytes.length;) {
      if (this.#filled === this.#batchBytes) {
        if (this.#options.threads > 1) this.#threads ??= startThreads(this.#options.threads);
        await this.#dispatch();
      }
      const piece = bytes.subarray(offset, offset + this.#batchBytes - this.#filled);
      this.#makeRoom(this.#filled + piece.length);
      this.#batch.set(piece, this.#filled);
      this.#filled += piece.length;
      offset += piece.length;
    }
  }

  /** Hands all that was written to the packer. */
  async finish(): Promise<void> {
    await this.#dispatch();
    while (this.#jobs.length > 0) await this.#collect();
  }

  async stop(): Promise<void> {
    await this.#threads?.stop();
  }

  #makeRoom(bytes: number): void {
    if (bytes <= this.#batch.length) return;
    const larger = newBytes(Math.min(8 * bytes, this.#batchBytes));
    larger.set(this.#batch.subarray(0, this.#filled));
    this.#batch = larger;
  }

  async #dispatch(): Promise<void> {
    const { threads, segmentBytes, paged, signal } = this.#options;
    const text = this.#batch.subarray(0, this.#filled);
    this.#filled = 0;
    if (!this.#threads) return this.#packer.addText(text);
    await abortable(this.#threads.untilFree(), signal);
    this.#jobs.push(this.#threads.build(text, { segmentBytes, paged }));
    if (this.#jobs.length > threads) await this.#collect();
  }

  async #collect(): Promise<void> {
    const segments = await abortable(this.#jobs.shift() as Promise<Saved[]>, this.#options.signal);
    for (const segment of segments) await this.#packer.addSegment(segment);
  }
}
