// Bytes and lines in pieces of a size that suits one read or write.

import { streamOf } from '../../api/stream.js';
import { checkLimit, type Limit } from '../../base/limits.js';
import { concatenate } from '../../input/bytes.js';

export const PIECE_BYTES = 1024 * 1024;

/** What a pipe holds. */
export const SMALL_PIECE_BYTES = 64 * 1024;

export const LINE_END = 0x0a;

export type Pieces = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The pieces that a stream makes of these. */
export function through(
  pieces: AsyncIterable<Uint8Array>,
  transform: { writable: WritableStream<Uint8Array>; readable: ReadableStream<Uint8Array> },
): AsyncIterable<Uint8Array> {
  return streamOf(pieces[Symbol.asyncIterator]()).pipeThrough(transform);
}

export function* joinLines(lines: Iterable<string>): Generator<Uint8Array> {
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < SMALL_PIECE_BYTES) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text !== '') yield Buffer.from(text);
}

export async function collect(pieces: Pieces, limit: Limit): Promise<Uint8Array> {
  const all: Uint8Array[] = [];
  let length = 0;
  for await (const piece of pieces) {
    length += piece.length;
    checkLimit(length, limit);
    all.push(piece);
  }
  return concatenate(all);
}

/** A stream that can be looked into before it is consumed. It holds the longest `peek`, and one piece. */
export class Lookahead {
  /** The bytes consumed so far. */
  position = 0;
  readonly #source: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array(0);

  constructor(source: AsyncIterable<Uint8Array>) {
    this.#source = source[Symbol.asyncIterator]();
  }

  /** The next `count` bytes, or all that are left. */
  async peek(count: number): Promise<Uint8Array> {
    if (this.#held.length >= count) return this.#held.subarray(0, count);
    const pieces = this.#held.length > 0 ? [this.#held] : [];
    for (let length = this.#held.length; length < count;) {
      const { done, value } = await this.#source.next();
      if (done) break;
      pieces.push(value);
      length += value.length;
    }
    this.#held = pieces.length === 1 ? (pieces[0] as Uint8Array) : concatenate(pieces);
    return this.#held.subarray(0, count);
  }

  /** Up to `count` of the next bytes, but no more than one piece. None come only at the end. */
  async peekPiece(count: number): Promise<Uint8Array> {
    await this.peek(Math.min(count, 1));
    return this.#held.subarray(0, count);
  }

  /** Consumes what `peekPiece` gives. */
  async take(count: number): Promise<Uint8Array> {
    const piece = await this.peekPiece(count);
    this.#held = this.#held.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }

  /** Returns how many bytes there were to skip. */
  async skip(count: number): Promise<number> {
    let skipped = 0;
    while (skipped < count) {
      const { length } = await this.take(count - skipped);
      if (length === 0) break;
      skipped += length;
    }
    return skipped;
  }
}
