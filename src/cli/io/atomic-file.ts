// Writes a file under a temporary name in its folder, so that its own name only ever shows a complete file.

import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { errorCode, Failure } from '../failure.js';
import type { Pieces } from './pieces.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function refuseExisting(path: string): void {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return;
  throw new Failure(`${path}: already exists; use --force to replace it`);
}

/** A symbolic link stays, and the file behind it is replaced. */
function targetOf(path: string): string {
  return fs.existsSync(path) ? fs.realpathSync(path) : path;
}

/** Fails now where `writeAtomically` would fail after the work is done. */
export function checkWritable(path: string, force: boolean): void {
  if (!force) refuseExisting(path);
  fs.accessSync(dirname(targetOf(path)), fs.constants.W_OK);
}

/** Unlike a rename, a link fails if the name was taken meanwhile. Some file systems have no links. */
function moveToFreeName(temporary: string, path: string): void {
  try {
    fs.linkSync(temporary, path);
  } catch {
    refuseExisting(path);
    fs.renameSync(temporary, path);
  }
}

/** The process's umask may have narrowed the mode. Some file systems have no modes. */
function restoreMode(path: string, mode: number): void {
  try {
    fs.chmodSync(path, mode);
  } catch (error) {
    if (errorCode(error) !== 'EPERM' && errorCode(error) !== 'ENOTSUP') throw error;
  }
}

export async function writeAtomically(path: string, force: boolean, pieces: Pieces): Promise<void> {
  const target = force ? targetOf(path) : path;
  const replaced = fs.statSync(target, { throwIfNoEntry: false });
  const mode = (replaced?.mode ?? 0o666) & 0o777;
  const temporary = join(dirname(target), `.lzslice-${randomBytes(6).toString('hex')}.tmp`);
  function cleanUp(): void {
    fs.rmSync(temporary, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  function interrupt(signal: NodeJS.Signals): void {
    cleanUp();
    process.kill(process.pid, signal);
  }
  // Only for as long as there is something to remove: a listener would make Ctrl-C wait for a synchronous query.
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    await pipeline(pieces, fs.createWriteStream(temporary, { fd: fs.openSync(temporary, 'wx', mode), flush: true }));
    if (replaced) restoreMode(temporary, mode);
    if (force) fs.renameSync(temporary, target);
    else moveToFreeName(temporary, target);
  } finally {
    cleanUp();
  }
}
