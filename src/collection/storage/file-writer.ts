// The writer of a storage in a folder. Every change is a rename from or to the lock's own folder, so a killed writer leaves
// no half-written file in sight, and an evicted one can change nothing.

import * as fs from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { LzsliceError } from '../../base/errors.js';
import type { LoadOptions } from '../../base/types.js';
import { flushFolder, flushParents, writeWhole } from '../../node/durable-file.js';
import { type Lock, takeLock } from '../../node/lock.js';
import { shareFile } from '../../node/sharing.js';
import { errorCode, unless } from '../../node/system-errors.js';
import { MANIFEST } from '../format/files.js';
import type { StorageWriter } from '../types.js';
import { SMALL_BYTES } from './file-reader.js';

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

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

/** Gives the `lock` of the storage in `folder`, which messages call `label`. */
export function lockOf(
  folder: string,
  label: string,
): (options: LoadOptions & { wait: number }) => Promise<StorageWriter> {
  let previous: Lock | undefined;
  return async ({ wait, signal }) => {
    try {
      fs.mkdirSync(folder, { recursive: true });
    } catch (cause) {
      if (errorCode(cause) !== 'EEXIST') throw cause;
      throw new LzsliceError('INVALID_INPUT', `${label} is a file, and a collection is a folder`, { cause });
    }
    previous = await takeLock(join(folder, '.lock'), label, { wait, signal, previous });
    return writerOf(folder, previous);
  };
}
