// A storage in a folder, for Node. Its writer comes by `import()`, since loading that would slow a short read down.

import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, LzsliceError } from '../../base/errors.js';
import { onDemand } from '../../base/on-demand.js';
import type { Storage } from '../types.js';
import { readPart, readWhole, withFile } from './file-reader.js';

const writer = /* @__PURE__ */ onDemand('changing a folder', () => import('./file-writer.js'));

/** A storage in the folder at a path or `file:` URL. The first writer makes the folder. */
export function fileStorage(path: string | URL): Storage {
  const label = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof label !== 'string' || label === '') {
    throw new LzsliceError('INVALID_INPUT', `expected the path of a collection, found ${describe(path)}`);
  }
  const folder = resolve(label);
  let lock: Storage['lock'];
  return {
    label,
    read: (name) => withFile(join(folder, name), readWhole),
    readRange: (name, range) => withFile(join(folder, name), (fd) => readPart(fd, range)),
    async lock(options) {
      const { lockOf } = await writer();
      lock ??= lockOf(folder, label);
      return lock(options);
    },
  };
}
