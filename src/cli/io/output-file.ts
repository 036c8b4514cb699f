// A file that a command writes: whole or not at all, open to the right users, and gone again after a signal.

import { fchmodSync, futimesSync, lstatSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeWhole } from '../../node/durable-file.js';
import { ifPermitted } from '../../node/system-errors.js';
import { Failure } from '../failure.js';
import { writerTo } from './descriptors.js';
import { note } from './messages.js';
import { bytesOf } from './names.js';
import { initialMode, type Original, shareAsOriginals, takeOver } from './permissions.js';
import type { Pieces } from './pieces.js';
import { onSignal } from './signals.js';

/** What a file is to have, in place of what a new one would get. */
export interface Attributes {
  mode?: number;
  /** In seconds since 1970. */
  modified?: number;
}

export interface NewFile extends Attributes {
  /** What a message calls it. */
  name: string;
  /** Where it goes. A link there is replaced, not followed. */
  path: string;
  force: boolean;
  originals: readonly Original[];
  /** Whether the data can be had again. It is then flushed only if it replaces a file. */
  isCopy?: boolean;
}

export function refuseExisting(path: string, name = path): void {
  if (!lstatSync(bytesOf(path), { throwIfNoEntry: false })) return;
  throw new Failure(`${name}: already exists; use --force to replace it`);
}

function setAttributes(fd: number, { mode, modified }: Attributes): void {
  if (mode !== undefined) ifPermitted(() => fchmodSync(fd, mode));
  if (modified === undefined) return;
  // Node takes a time before 1970 only as a string.
  ifPermitted(() => futimesSync(fd, new Date(), String(modified)));
}

/** `temporary` is free, and on the same file system. The caller flushes the folder. */
export async function writeVia(temporary: string, file: NewFile, pieces: Pieces): Promise<void> {
  const { name, path, force, originals } = file;
  const stats = lstatSync(bytesOf(path), { bigint: true, throwIfNoEntry: false });
  const replaced = stats?.isFile() ? stats : undefined;
  async function fill(fd: number): Promise<void> {
    const write = writerTo(fd);
    for await (const piece of pieces) await write(piece);
    const isOwnedAsBefore = !replaced || takeOver(fd, { name, stats: replaced }, originals);
    if (!replaced) shareAsOriginals(fd, originals);
    setAttributes(fd, file);
    if (!isOwnedAsBefore) await note(name, 'gets a new owner or group, since you may not give it the old ones');
  }
  const names = { path: bytesOf(path), temporary: bytesOf(temporary) };
  const mode = initialMode(originals, replaced) & (file.mode ?? 0o666);
  try {
    await writeWhole({ ...names, mode, isExclusive: !force, isCopy: file.isCopy && !replaced }, fill);
  } catch (error) {
    if (!force && (error as NodeJS.ErrnoException).syscall === 'link') refuseExisting(path, name);
    throw error;
  }
}

/** The caller flushes the folder. */
export function writeAtomically(file: NewFile, pieces: Pieces): Promise<void> {
  const temporary = join(dirname(file.path), `.lzslice-${Math.random().toString(36).slice(2)}.tmp`);
  function interrupt(signal: NodeJS.Signals): void {
    rmSync(bytesOf(temporary), { force: true });
    process.kill(process.pid, signal);
  }
  return onSignal(interrupt, () => writeVia(temporary, file, pieces));
}
