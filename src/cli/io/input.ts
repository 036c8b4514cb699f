// A file or standard input, as bytes. A regular file is read by offset, and anything else once, from its start.

import { type BigIntStats, closeSync, fstatSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Range } from '../../index.js';
import type { OpenRange } from '../arguments.js';
import { blame, EXIT, Failure } from '../failure.js';
import { offsetOf, readFile, readStream, STDIN, standardStream } from './descriptors.js';
import { targetOf } from './links.js';
import { bytesOf } from './names.js';
import type { Original } from './permissions.js';
import { Lookahead, SMALL_PIECE_BYTES } from './pieces.js';

/** Refuses a range that leaves the text, and fills in its end. */
export function closeRange({ start, end }: OpenRange, length: number): Range {
  if ((end ?? start) <= length) return { start, end: end ?? length };
  throw new RangeError(`the range ${start}:${end ?? ''} goes past the end of the text, which has ${length} bytes`);
}

/** The files of /proc claim to be empty, and those of /sys to fill a page. Neither takes up a block. */
function hasTrueSize(stats: BigIntStats): boolean {
  return stats.isFile() && (stats.blocks > 0 || stats.size > SMALL_PIECE_BYTES);
}

export class Input implements Original {
  /** What a message calls it. */
  readonly name: string;
  readonly stats: BigIntStats;
  readonly isNameless: boolean;
  /** Known only where it can be read by offset. No more is read, even if the file grows. */
  readonly size: number | undefined;
  readonly #fd: number;
  /** Where in its file it starts. */
  readonly #offset: number;
  readonly #fromStart: Lookahead;
  #holdsPlace = false;

  /** `converted` takes the place of the descriptor's bytes. */
  constructor(name: string, fd: number, inherited: boolean, converted?: AsyncIterable<Uint8Array>) {
    this.name = name;
    this.stats = fstatSync(fd, { bigint: true });
    if (this.stats.isDirectory()) throw new Failure(`${name}: is a folder, expected a file`);
    this.isNameless = inherited && this.stats.nlink === 0n;
    const offset = inherited ? offsetOf(fd) : 0;
    const hasSize = offset !== undefined && !converted && hasTrueSize(this.stats);
    if (hasSize) this.size = Math.max(0, Number(this.stats.size) - offset);
    this.#fd = fd;
    this.#offset = offset ?? 0;
    this.#fromStart = new Lookahead(converted ?? this.#pieces());
  }

  /** The same file, with these bytes that are made of its own. */
  convertedTo(pieces: AsyncIterable<Uint8Array>): Input {
    return new Input(this.name, this.#fd, this.isNameless, pieces);
  }

  /** For input that nobody can type. */
  refuseTerminal(expected: string): void {
    if (!isatty(this.#fd)) return;
    throw new Failure(`${this.name} is a terminal: name a file, or pipe in ${expected}`, EXIT.usage);
  }

  statsNow(): BigIntStats {
    return fstatSync(this.#fd, { bigint: true });
  }

  /** Call it before any reading, which then leaves the descriptor where it stands, if the input has a size. */
  holdPlace(): void {
    this.#holdsPlace = true;
  }

  /** Moves a descriptor that has held its place, by default to the end. Node has no call for that but a read. */
  async moveOn(count = this.size): Promise<void> {
    if (this.size !== undefined) for await (const _ of readFile(this.#fd, null, count ?? 0));
  }

  /** Its first bytes, which `read` will still give. */
  opening(count: number): Promise<Uint8Array> {
    return this.#fromStart.peek(count);
  }

  /** Up to `count` of them, as far as they have come. */
  glimpse(count: number): Promise<Uint8Array> {
    return this.#fromStart.peekPiece(count);
  }

  /** Without a size, it can be called only once, and a range that is too long fails only when the input runs out. */
  async *read(range: OpenRange = { start: 0 }): AsyncGenerator<Uint8Array> {
    const { start, end = Number.POSITIVE_INFINITY } = range;
    try {
      if (this.size !== undefined) closeRange(range, this.size);
      const seeks = this.size !== undefined && start + this.#fromStart.position > 0;
      const source = seeks ? new Lookahead(this.#pieces(start)) : this.#fromStart;
      let position = seeks ? start : await source.skip(start);
      while (position < end) {
        const piece = await source.take(end - position);
        if (piece.length === 0) break;
        position += piece.length;
        yield piece;
      }
      closeRange(range, position);
    } catch (error) {
      // Named here, or it would pass for a fault of the output that is being fed.
      throw blame(this.name, error);
    }
  }

  /** Without `start`, it moves the descriptor on, as whoever shares it would expect. */
  async *#pieces(start?: number): AsyncGenerator<Uint8Array> {
    const { size } = this;
    const fd = this.#fd;
    let position = start ?? 0;
    const offset = start === undefined && !this.#holdsPlace ? null : this.#offset + position;
    const pieces = size === undefined ? readStream(fd) : readFile(fd, offset, size - position);
    for await (const piece of pieces) {
      position += piece.length;
      yield piece;
    }
    if (size === undefined ? this.stats.isFile() && fstatSync(fd).size < this.stats.size : position < size) {
      throw new RangeError(`shrank while it was read: expected ${size ?? this.stats.size} bytes, found ${position}`);
    }
  }
}

export function isStandardInput(path: string): boolean {
  return path === '-';
}

/** Opens an input for the time of `work`, and puts its name to any error that has none. */
export async function withInput<T>(path: string, work: (input: Input) => Promise<T>): Promise<T> {
  const name = isStandardInput(path) ? 'standard input' : path;
  let inherited: number | undefined;
  let opened: number | undefined;
  try {
    inherited = isStandardInput(path) ? STDIN : targetOf(path).fd;
    if (inherited === undefined) opened = openSync(bytesOf(name), 'r');
    return await work(new Input(name, (inherited ?? opened) as number, inherited !== undefined));
  } catch (error) {
    throw blame(name, error);
  } finally {
    if (opened !== undefined) closeSync(opened);
    if (inherited === STDIN) standardStream(STDIN)?.destroy();
  }
}
