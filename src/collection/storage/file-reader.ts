// Reads a file of a folder, or a range of it.

import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { newBytes } from '../../base/errors.js';
import type { Range } from '../../base/types.js';
import { excuse } from '../../node/system-errors.js';

/** A file up to this size is read, written or deleted on the spot, which costs less than handing that to a thread. */
export const SMALL_BYTES = 64 * 1024;

/** It is opened on a thread, so that the event loop turns while a caller polls. */
export async function withFile(
  path: string,
  read: (fd: number) => Promise<Uint8Array>,
): Promise<Uint8Array | undefined> {
  let fd: number | undefined;
  try {
    fd = await promisify(fs.open)(path, 'r');
    return await read(fd);
  } catch (error) {
    return excuse(['ENOENT', 'ENOTDIR', 'EISDIR'], error);
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

export async function readWhole(fd: number): Promise<Uint8Array> {
  const stats = fs.fstatSync(fd);
  return stats.isFile() && stats.size <= SMALL_BYTES ? fs.readFileSync(fd) : promisify(fs.readFile)(fd);
}

export async function readPart(fd: number, { start, end }: Range): Promise<Uint8Array> {
  const bytes = newBytes(Math.max(0, Math.min(end, fs.fstatSync(fd).size) - start));
  let filled = 0;
  while (filled < bytes.length) {
    const part = [fd, bytes, filled, bytes.length - filled, start + filled] as const;
    const count = bytes.length <= SMALL_BYTES ? fs.readSync(...part) : (await promisify(fs.read)(...part)).bytesRead;
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}
