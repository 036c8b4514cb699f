// What the functions that a test sends to a page or a worker get as their first argument.

import { openCollection, opfsStorage } from './node_modules/lzslice/build/esm/collection-portable.js';
import { runConformance } from './storage-conformance.js';

const tools = {
  openCollection,
  opfsStorage,
  open: (path, options) => openCollection(opfsStorage(path), { create: true, ...options }),
  runConformance,
  textOf: (collection, name) => new Response(collection.stream(name)).text(),
  /** Bytes that do not compress. */
  noise(length) {
    const bytes = new Uint8Array(length);
    for (let start = 0; start < length; start += 65_536) crypto.getRandomValues(bytes.subarray(start, start + 65_536));
    return bytes;
  },
  /** The error of a call, as fields that can leave the browser. */
  async errorOf(call) {
    try {
      await call();
    } catch ({ name, code, message }) {
      return { name, code, message };
    }
  },
  /** The names in a folder at the root, as the browser has them. */
  async namesIn(path) {
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(path);
    return (await Array.fromAsync(folder.keys())).sort();
  },
};

export async function evaluate(source, args) {
  try {
    return { result: await new Function(`return ${source}`)()(tools, ...args) };
  } catch (error) {
    return { error: `${error.code} ${error}\n${error.stack}` };
  }
}
