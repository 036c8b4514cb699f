// A file or standard input, as bytes. A regular file is read by offset, and anything else once, from its start.

import { fstatSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { isatty } from 'node:tty';
import type { Range } from '../../index.js';
import type { OpenRange } from '../arguments.js';
import { blame, EXIT, Failure } from '../failure.js';
import { Lookahead, PIECE_BYTES, SMALL_PIECE_BYTES } from './pieces.js';

const STDIN = 0;

/** Refuses a range that leaves the text, and fills in its end. */
export function closeRange({ start, end }: OpenRange, length: number): Range {
  if ((end ?? start) <= length) return { start, end: end ?? length };
  throw new RangeError(`the range ${start}:${end ?? ''} goes past the end of the text, which has ${length} bytes`);
}

/** Never reads ahead: a read left waiting on a FIFO would keep the process alive. */
async function* readFile(file: FileHandle, position: number | null): AsyncGenerator<Uint8Array> {
  for (;;) {
    const buffer = Buffer.allocUnsafe(position === null ? SMALL_PIECE_BYTES : PIECE_BYTES);
    const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
    if (bytesRead === 0) return;
    if (position !== null) position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

export class Input {
  /** What a message calls it. */
  readonly name: string;
  /** Known only where it can be read by offset. */
  readonly size: number | undefined;
  readonly #file: FileHandle | undefined;
  readonly #fromStart: Lookahead;

  constructor(name: string, file: FileHandle | undefined) {
    const stats = fstatSync(file?.fd ?? STDIN);
    if (stats.isDirectory()) throw new Failure(`${name}: is a folder, expected a file`);
    this.name = name;
    // Standard input may be anywhere in its file, and the files of /proc claim to be empty.
    this.size = file && stats.isFile() && stats.size > 0 ? stats.size : undefined;
    this.#file = file;
    this.#fromStart = new Lookahead(file ? readFile(file, null) : process.stdin);
  }

  /** For input that nobody can type. */
  refuseTerminal(expected: string): void {
    if (!isatty(this.#file?.fd ?? STDIN)) return;
    throw new Failure(`${this.name} is a terminal: name a file, or pipe in ${expected}`, EXIT.usage);
  }

  /** Its first bytes, which `read` will still give. */
  opening(count: number): Promise<Uint8Array> {
    return this.#fromStart.peek(count);
  }

  /** Call it once. Without a size, a range that is too long fails only when the input runs out. */
  async *read(range: OpenRange = { start: 0 }): AsyncGenerator<Uint8Array> {
    const { start, end = Number.POSITIVE_INFINITY } = range;
    try {
      if (this.size !== undefined) closeRange(range, this.size);
      const file = this.size !== undefined && start > 0 ? this.#file : undefined;
      const source = file ? new Lookahead(readFile(file, start)) : this.#fromStart;
      let position = file ? start : await source.skip(start);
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
}

/** Opens an input for the time of `work`, and puts its name to any error that has none. */
export async function withInput(path: string | undefined, work: (input: Input) => Promise<void>): Promise<void> {
  const named = path !== undefined && path !== '-';
  const name = named ? path : 'standard input';
  let file: FileHandle | undefined;
  try {
    if (named) file = await open(path);
    await work(new Input(name, file));
  } catch (error) {
    throw blame(name, error);
  } finally {
    if (named) await file?.close();
    else process.stdin.destroy();
  }
}
