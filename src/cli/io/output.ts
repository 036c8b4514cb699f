// Where a command's data goes: standard output, a device or FIFO, or a file. A terminal gets nothing but text.

import { createWriteStream, fstatSync, openSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import type { Writable } from 'node:stream';
import { isatty } from 'node:tty';
import { blame, EXIT, Failure, isSystemError } from '../failure.js';
import type { OutputFlags } from '../options.js';
import { escapePieces } from '../render/escape.js';
import { checkWritable, writeAtomically } from './atomic-file.js';
import { joinLines, type Pieces } from './pieces.js';
import { tracked, withProgress } from './progress.js';

const STDOUT = 1;
const STDOUT_NAMES = ['-', '/dev/stdout', '/dev/fd/1'];

interface Sink {
  terminal: boolean;
  write(pieces: Pieces): Promise<void>;
}

function streamSink(fd: number, stream: Writable = createWriteStream('', { fd })): Sink {
  stream.on('error', () => {});
  return {
    terminal: isatty(fd),
    async write(pieces) {
      for await (const piece of pieces) {
        await new Promise<void>((done, fail) => stream.write(piece, (error) => (error ? fail(error) : done())));
      }
    },
  };
}

function openSink(path: string, force: boolean): Sink {
  // On a file, `process.stdout` overlooks a short write, which is how a disk first says that it is full.
  if (STDOUT_NAMES.includes(path)) return streamSink(STDOUT, fstatSync(STDOUT).isFile() ? undefined : process.stdout);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith(sep)) throw new Failure(`${path}: is a folder, expected a file`);
  if (stats?.isBlockDevice() && !force) throw new Failure(`${path}: is a disk; use --force to overwrite it`);
  if (stats && !stats.isFile()) return streamSink(openSync(path, 'w'));
  checkWritable(path, force);
  return {
    terminal: false,
    write: (pieces) => withProgress((report) => writeAtomically(path, force, tracked(pieces, 'writing', report))),
  };
}

/** Make it before the work starts, so that a refusal costs no time. Write to it once. */
export class Output {
  readonly #name: string;
  readonly #sink: Sink;

  constructor({ output = '-', force = false }: OutputFlags) {
    this.#name = output === '-' ? 'standard output' : output;
    try {
      this.#sink = openSink(output, force);
    } catch (error) {
      throw blame(this.#name, error);
    }
  }

  /** For data that is never text. */
  refuseTerminal(what: string): this {
    if (!this.#sink.terminal) return this;
    throw new Failure(`${what} is binary, and ${this.#name} is a terminal: use -o FILE or a pipe`, EXIT.usage);
  }

  /** Exactly these bytes, except that a terminal gets escapes for those that are not text. */
  async write(pieces: Pieces): Promise<void> {
    try {
      await this.#sink.write(this.#sink.terminal ? escapePieces(pieces) : pieces);
    } catch (error) {
      throw isSystemError(error) ? blame(this.#name, error) : error;
    }
  }

  writeLines(lines: Iterable<string>): Promise<void> {
    return this.write(joinLines(lines));
  }
}
