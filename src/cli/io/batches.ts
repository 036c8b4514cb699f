// Gathers a stream into batches of whole lines. It reads on while a batch is being stored, so that the stream's writer
// does not wait for the disk, and the batches grow as the disk slows.

import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { asBuffer } from './names.js';
import { LINE_END } from './pieces.js';

/** Reading waits while this much is held. A line that is longer goes out in parts. */
const MOST_BYTES = 16 * 1024 * 1024;

/** The least time from one batch to the next, unless that is full or the last. */
const INTERVAL_MS = 100;

/** How long it reads on after `stop`, for what the writer has already sent. A busy thread may miss all of that time. */
const GRACE = { milliseconds: 100, turns: 64 };

export class Batches {
  #held: Uint8Array[] = [];
  #length = 0;
  /** How many of the held bytes are whole lines. */
  #whole = 0;
  #isStopping = false;
  #hasEnded = false;
  #failure: { error: unknown } | undefined;
  #waiters: (() => void)[] = [];

  /** Starts to read. */
  constructor(pieces: AsyncIterable<Uint8Array>) {
    this.#read(pieces)
      .catch((error: unknown) => {
        this.#failure = { error };
      })
      .then(() => this.#end());
  }

  /** The bytes that have been read, and are in no batch yet. */
  get length(): number {
    return this.#length;
  }

  /** Ends the input early. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#wake();
    await sleep(GRACE.milliseconds);
    for (let turn = 0; turn < GRACE.turns; turn++) await nextTurn();
    this.#end();
  }

  /** The last batch has all that is left. A failure to read comes after it. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    let isDue = true;
    while (!this.#hasEnded || this.#length > 0) {
      await this.#until(() => this.#hasEnded || this.#length >= MOST_BYTES || (isDue && this.#whole > 0));
      if (this.#length === 0) continue;
      isDue = false;
      sleep(INTERVAL_MS, undefined, { ref: false }).then(() => {
        isDue = true;
        this.#wake();
      });
      yield this.#take(this.#hasEnded ? this.#length : this.#whole || this.#length);
    }
    if (this.#failure) throw this.#failure.error;
  }

  async #read(pieces: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const piece of pieces) {
      if (this.#hasEnded) return;
      const lineEnd = asBuffer(piece).lastIndexOf(LINE_END);
      if (lineEnd >= 0) this.#whole = this.#length + lineEnd + 1;
      this.#held.push(piece);
      this.#length += piece.length;
      this.#wake();
      await this.#until(() => this.#length < MOST_BYTES || this.#isStopping);
    }
  }

  #take(count: number): Uint8Array {
    const all = Buffer.concat(this.#held);
    this.#held = [Buffer.from(all.subarray(count))];
    this.#length -= count;
    this.#whole = 0;
    this.#wake();
    return all.subarray(0, count);
  }

  #end(): void {
    this.#hasEnded = true;
    this.#wake();
  }

  async #until(holds: () => boolean): Promise<void> {
    while (!holds()) await new Promise<void>((resolve) => this.#waiters.push(resolve));
  }

  #wake(): void {
    for (const resolve of this.#waiters.splice(0)) resolve();
  }
}
