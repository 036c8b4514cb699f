// A storage in a folder, for Node. Every change is a rename from or to the lock's own folder, so a killed writer leaves
// no half-written file in sight, and an evicted one can change nothing.

import * as fs from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, LzsliceError, newBytes } from '../../base/errors.js';
import type { Range } from '../../base/types.js';
import { flushFolder, flushParents, writeWhole } from '../../node/durable-file.js';
import { type Lock, takeLock } from '../../node/lock.js';
import { shareFile } from '../../node/sharing.js';
import { errorCode, excuse, unless } from '../../node/system-errors.js';
import { MANIFEST } from '../format/files.js';
import type { Storage, StorageWriter } from '../types.js';

/** A file up to this size is read, written or deleted on the spot, which costs less than handing that to a thread. */
const SMALL_BYTES = 64 * 1024;

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

/** It is opened on a thread, so that the event loop turns while a caller polls. */
async function withFile(path: string, read: (fd: number) => Promise<Uint8Array>): Promise<Uint8Array | undefined> {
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

async function readWhole(fd: number): Promise<Uint8Array> {
  const stats = fs.fstatSync(fd);
  return stats.isFile() && stats.size <= SMALL_BYTES ? fs.readFileSync(fd) : promisify(fs.readFile)(fd);
}

async function readPart(fd: number, { start, end }: Range): Promise<Uint8Array> {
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

function writerOf(folder: string, lock: Lock): StorageWriter {
  return {
    recovered: lock.recovered,
    async write(name, bytes) {
      try {
        const [outer, manifest] = [fs.statSync(folder), statOf(join(folder, MANIFEST))];
        if (!manifest) await flushParents(folder);
        // The files of a private folder stay private when they are copied out of it.
        const file = { path: join(folder, name), temporary: join(lock.folder, name), mode: outer.mode & 0o666 };
        await writeWhole(file, async (fd) => {
          shareFile(fd, outer, manifest);
          if (bytes.length <= SMALL_BYTES) fs.writeFileSync(fd, bytes);
          else await promisify(fs.writeFile)(fd, bytes);
        });
      } catch (error) {
        lock.check();
        throw error;
      }
      await flushFolder(folder);
    },
    async remove(name) {
      const doomed = join(lock.folder, name);
      unless(['ENOENT'], () => fs.renameSync(join(folder, name), doomed));
      lock.check();
      const stats = fs.lstatSync(doomed, { throwIfNoEntry: false });
      if (stats && stats.size <= SMALL_BYTES) fs.unlinkSync(doomed);
      else await rm(doomed, { force: true });
    },
    list: () => readdir(folder),
    release: async () => lock.release(),
  };
}

/** A storage in the folder at a path or `file:` URL. The first writer makes the folder. */
export function fileStorage(path: string | URL): Storage {
  const label = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof label !== 'string' || label === '') {
    throw new LzsliceError('INVALID_INPUT', `expected the path of a collection, found ${describe(path)}`);
  }
  const folder = resolve(label);
  let previous: Lock | undefined;
  return {
    label,
    read: (name) => withFile(join(folder, name), readWhole),
    readRange: (name, range) => withFile(join(folder, name), (fd) => readPart(fd, range)),
    async lock({ wait, signal }) {
      try {
        fs.mkdirSync(folder, { recursive: true });
      } catch (cause) {
        if (errorCode(cause) !== 'EEXIST') throw cause;
        throw new LzsliceError('INVALID_INPUT', `${label} is a file, and a collection is a folder`, { cause });
      }
      previous = await takeLock(join(folder, '.lock'), label, { wait, signal, previous });
      return writerOf(folder, previous);
    },
  };
}
