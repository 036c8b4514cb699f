// The one way to write a file durably: fill it under a temporary name, flush it, give it its name, and flush its folder.
// The name then only ever shows a complete file. Calls that wait for the disk are asynchronous. The others are not,
// since handing one to a thread costs ten times the call.

import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { attempt, excuse } from './system-errors.js';

/** Windows cannot flush a folder, nor can a user who may not list it. */
const CANNOT_FLUSH = ['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'EROFS'];

export interface WholeFile {
  /** A link there is replaced, not followed. */
  path: fs.PathLike;
  /** A free name on the same file system. */
  temporary: fs.PathLike;
  /** What it is created with. A reader who opens it early keeps it, whatever its mode becomes. */
  mode: number;
  /** Fails if the name is taken. */
  isExclusive?: boolean;
  /** Saves the time of a flush where no old file is at stake, and the data can be had again. */
  isCopy?: boolean;
}

function flush(fd: number): Promise<void> {
  return new Promise((done, fail) => fs.fsync(fd, (error) => (error ? fail(error) : done())));
}

/** Unlike a rename, a link fails if the name was taken meanwhile. Some file systems have no links. */
function moveToFreeName({ temporary, path }: WholeFile): void {
  try {
    fs.linkSync(temporary, path);
  } catch (error) {
    if (fs.lstatSync(path, { throwIfNoEntry: false })) throw error;
    fs.renameSync(temporary, path);
  }
  fs.rmSync(temporary, { force: true });
}

/** `fill` writes to the descriptor, and may set its owner and mode. The caller then flushes the folder. */
export async function writeWhole(file: WholeFile, fill: (fd: number) => Promise<void>): Promise<void> {
  const fd = fs.openSync(file.temporary, 'wx', file.mode);
  try {
    try {
      await fill(fd);
      if (!file.isCopy) await flush(fd);
    } finally {
      fs.closeSync(fd);
    }
    if (file.isExclusive) moveToFreeName(file);
    else fs.renameSync(file.temporary, file.path);
  } catch (error) {
    attempt(() => fs.unlinkSync(file.temporary));
    throw error;
  }
}

/** Makes the names in a folder survive a power cut. */
export async function flushFolder(folder: fs.PathLike): Promise<void> {
  let fd: number | undefined;
  try {
    fd = fs.openSync(folder, 'r');
    await flush(fd);
  } catch (error) {
    excuse(CANNOT_FLUSH, error);
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/** Makes the path to a folder survive a power cut, whoever made its parts. Those above a mount point are old. */
export async function flushParents(folder: string): Promise<void> {
  let path = fs.realpathSync.native(folder);
  const { dev } = fs.statSync(path);
  for (; path !== dirname(path) && attempt(() => fs.statSync(dirname(path)).dev) === dev; path = dirname(path)) {
    await flushFolder(dirname(path));
  }
}
