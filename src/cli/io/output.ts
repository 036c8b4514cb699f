// Where a command's data goes: an open descriptor, a device or FIFO, or a file. A terminal gets nothing but text.

import { accessSync, type BigIntStats, closeSync, constants, fstatSync, fsyncSync, openSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { isatty } from 'node:tty';
import { flushFolder } from '../../node/durable-file.js';
import { blame, EXIT, Failure, isSystemError } from '../failure.js';
import type { OutputFlags } from '../options.js';
import { escapePieces } from '../render/escape.js';
import { STDOUT, writerTo } from './descriptors.js';
import { targetOf } from './links.js';
import { bytesOf } from './names.js';
import { type NewFile, refuseExisting, writeAtomically } from './output-file.js';
import { holdsData, isSameFile, type Original, statOf } from './permissions.js';
import { joinLines, type Pieces } from './pieces.js';
import { tracked, withProgress } from './progress.js';

const STDOUT_NAMES = ['-', '/dev/stdout', '/dev/fd/1'];

interface Sink {
  terminal: boolean;
  write(pieces: Pieces): Promise<void>;
}

/** `stats` are those of the output, or of its folder, which is an input if it is a collection. */
export function refuseInput(name: string, stats: BigIntStats | undefined, originals: readonly Original[]): void {
  const same = stats && holdsData(stats) && originals.find((original) => isSameFile(original.stats, stats));
  if (!same) return;
  const relation = stats.isDirectory() ? 'is inside' : 'is the same file as';
  throw new Failure(`${name}: ${relation} the input (${same.name}); write to another place`);
}

function descriptorSink(fd: number, finish?: () => void): Sink {
  const write = writerTo(fd);
  return {
    terminal: isatty(fd),
    async write(pieces) {
      for await (const piece of pieces) await write(piece);
      finish?.();
    },
  };
}

/** For what cannot be replaced. A regular file comes here only if another process has it open, and is extended. */
function directSink(path: string, stats: BigIntStats): Sink {
  const fd = openSync(bytesOf(path), stats.isFile() ? 'a' : 'w');
  return descriptorSink(fd, () => {
    if (stats.isBlockDevice()) fsyncSync(fd);
    closeSync(fd);
  });
}

function fileSink(file: NewFile): Sink {
  const folder = dirname(file.path);
  refuseInput(file.name, statOf(folder), file.originals);
  if (!file.force) refuseExisting(file.name);
  accessSync(bytesOf(folder), constants.W_OK);
  return {
    terminal: false,
    async write(pieces) {
      await withProgress((report) => writeAtomically(file, tracked(pieces, 'writing', report)));
      await flushFolder(bytesOf(folder));
    },
  };
}

function openSink(name: string, { output = '-', force = false }: OutputFlags, originals: readonly Original[]): Sink {
  const { path, fd, isOpenFile } = STDOUT_NAMES.includes(output)
    ? { path: output, fd: STDOUT, isOpenFile: true }
    : targetOf(output);
  const stats = fd === undefined ? statOf(output) : fstatSync(fd, { bigint: true });
  if (stats?.isDirectory() || output.endsWith(sep)) throw new Failure(`${name}: is a folder, expected a file`);
  refuseInput(name, stats, originals);
  if (fd !== undefined) return descriptorSink(fd);
  if (stats?.isBlockDevice() && !force) throw new Failure(`${name}: is a disk; use --force to overwrite it`);
  if (stats && (isOpenFile || !stats.isFile())) return directSink(output, stats);
  return fileSink({ name, path, force, originals });
}

/** Make it before the work starts, so that a refusal costs no time. Write to a named one only once. */
export class Output {
  readonly #name: string;
  readonly #sink: Sink;

  /** `originals` are what the data is made from. The output is none of them, and no more readable than any. */
  constructor(flags: OutputFlags, ...originals: Original[]) {
    const { output = '-' } = flags;
    this.#name = output === '-' ? 'standard output' : output;
    try {
      this.#sink = openSink(this.#name, flags, originals);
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
