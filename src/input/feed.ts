// Input for code that serves both a whole buffer and a stream. Such code is a generator, which reads straight through
// its input and yields wherever it must wait for more.

import { newBytes } from '../base/errors.js';
import { concatenate } from './bytes.js';

/**
 * Yields pieces of output, which the caller then owns, `undefined` to wait until its feed has changed, and 0 after a
 * slice of work that has no output.
 */
export type Conversion<Result = void> = Generator<Uint8Array<ArrayBuffer> | undefined | 0, Result, void>;

/** Views of the bytes, in order, each of at most `size`. */
export function* piecesOf(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let from = 0, { length } = bytes; from < length; from += size) yield bytes.subarray(from, from + size);
}

/** The bytes that have arrived and have not been consumed. */
export class Feed {
  /** How many have been consumed. */
  position = 0;
  /** Whether no more will arrive. */
  hasEnded: boolean;
  #buffer: Uint8Array;
  #start = 0;
  #end: number;

  /** Takes all the input, without a copy, or else starts empty. */
  constructor(whole?: Uint8Array) {
    this.hasEnded = whole !== undefined;
    this.#buffer = whole ?? new Uint8Array(0);
    this.#end = this.#buffer.length;
  }

  get length(): number {
    return this.#end - this.#start;
  }

  /** Copies the piece. */
  push(piece: Uint8Array): void {
    if (this.#end + piece.length > this.#buffer.length) {
      // With as much room again, each byte is moved O(1) times.
      const held = this.peek(this.length);
      const needed = 2 * held.length + piece.length;
      if (needed > this.#buffer.length) this.#buffer = newBytes(needed + piece.length);
      this.#buffer.set(held);
      this.#start = 0;
      this.#end = held.length;
    }
    this.#buffer.set(piece, this.#end);
    this.#end += piece.length;
  }

  /** Waits until `count` bytes are here. Returns false if the input has ended before. */
  *wait(count: number): Conversion<boolean> {
    while (this.length < count && !this.hasEnded) yield;
    return this.length >= count;
  }

  /** Up to `count` of the bytes, as a view that is good until the next `push`. */
  peek(count: number): Uint8Array {
    return this.#buffer.subarray(this.#start, Math.min(this.#end, this.#start + count));
  }

  /** As `peek`, and consumes them. */
  take(count: number): Uint8Array {
    const bytes = this.peek(count);
    this.#start += bytes.length;
    this.position += bytes.length;
    return bytes;
  }
}

/** Runs a conversion that has all of its input, and joins its output. */
export function convertAll(conversion: Conversion): Uint8Array<ArrayBuffer> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for (const piece of conversion) if (piece) pieces.push(piece);
  return pieces.length === 1 && pieces[0] ? pieces[0] : concatenate(pieces);
}
