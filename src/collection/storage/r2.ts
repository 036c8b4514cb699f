// A storage in an R2 bucket, through a Cloudflare Worker's binding.

import { describe, LzsliceError } from '../../base/errors.js';
import type { LoadOptions, Range } from '../../base/types.js';
import { pause, throwIfAborted } from '../../task/abort.js';
import type { R2Binding, Storage } from '../types.js';

/** R2 takes about one write a second to one key, so the pauses add up to more than that. */
const PAUSES = [100, 300, 900, 2000];

/** The number that ends R2's message for a range that starts past the end of an object. */
const UNSATISFIABLE_RANGE = /\(10039\)/;

/** A storage in a bucket, under the keys that start with `prefix` and a slash. */
export function r2Storage(bucket: R2Binding, prefix = ''): Storage {
  if (typeof bucket?.get !== 'function' || typeof bucket.put !== 'function' || typeof bucket.list !== 'function') {
    throw new LzsliceError('INVALID_INPUT', `expected the binding of an R2 bucket, found ${describe(bucket)}`);
  }
  if (typeof prefix !== 'string') {
    throw new LzsliceError('INVALID_INPUT', `the prefix must be a string, found ${describe(prefix)}`);
  }
  const folder = prefix.replace(/([^/])$/, '$1/');
  const label = `r2:${folder}`;

  /** The binding's errors have no field that tells which may pass, so each is tried again. */
  async function persist<T>(what: string, { signal }: LoadOptions, request: () => Promise<T>): Promise<T> {
    for (let retries = 0; ; retries++) {
      throwIfAborted(signal);
      try {
        return await request();
      } catch (cause) {
        const delay = PAUSES[retries];
        const reason = (cause as Error | undefined)?.message ?? cause;
        if (delay === undefined) throw new LzsliceError('UNAVAILABLE', `cannot ${what}: ${reason}`, { cause });
        await pause((delay * (1 + Math.random())) / 2, signal);
      }
    }
  }

  function get(name: string, options: LoadOptions, part?: Range) {
    return persist(`fetch ${label}${name}`, options, async () => {
      const range = part && { range: { offset: part.start, length: part.end - part.start } };
      const object = await bucket.get(folder + name, range).catch((error) => {
        if (!range || !UNSATISFIABLE_RANGE.test(String(error))) throw error;
        return bucket.get(folder + name);
      });
      return object ? { bytes: new Uint8Array(await object.arrayBuffer()), tag: object.etag } : undefined;
    });
  }

  async function list(options: LoadOptions): Promise<string[]> {
    const names: string[] = [];
    for (let cursor: string | undefined; ;) {
      const query = { prefix: folder, delimiter: '/', ...(cursor && { cursor }) };
      const page = await persist(`list ${label}`, options, () => bucket.list(query));
      for (const { key } of page.objects) if (key !== folder) names.push(key.slice(folder.length));
      if (!page.truncated) return names;
      cursor = page.cursor;
    }
  }

  return {
    label,
    read: async (name, options) => (await get(name, options))?.bytes,
    readRange: async (name, range, options) => (await get(name, options, range))?.bytes,
    conditional: {
      read: (name, options) => get(name, options),
      async replace(name, bytes, tag, options) {
        const onlyIf = tag === undefined ? { etagDoesNotMatch: '*' } : { etagMatches: tag };
        return (await persist(`write ${label}${name}`, options, () => bucket.put(folder + name, bytes, { onlyIf })))
          ?.etag;
      },
      async write(name, bytes, options) {
        await persist(`write ${label}${name}`, options, () => bucket.put(folder + name, bytes));
      },
      remove: (names, options) =>
        persist(`delete files at ${label}`, options, () => bucket.delete(names.map((name) => folder + name))),
      list,
    },
  };
}
