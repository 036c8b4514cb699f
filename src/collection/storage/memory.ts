// A storage in memory.

import { LzsliceError } from '../../base/errors.js';
import { LONGEST_TIMER } from '../../base/timers.js';
import { abortable } from '../../task/abort.js';
import type { Storage } from '../types.js';

/** For each map of files that has a writer, when it will have finished. */
const writers = new WeakMap<object, Promise<void>>();

async function waitForWriter(finished: Promise<void>, wait: number, signal: AbortSignal | undefined): Promise<void> {
  if (wait <= 0) throw new LzsliceError('LOCKED', 'the collection has another writer');
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, Math.min(wait, LONGEST_TIMER));
  });
  await abortable(Promise.race([finished, elapsed]), signal).finally(() => clearTimeout(timer));
}

/** A storage that keeps its files in a map, by name. The map may already hold a collection's files. */
export function memoryStorage(files: Map<string, Uint8Array> = new Map()): Storage {
  return {
    read: async (name) => files.get(name),
    readRange: async (name, { start, end }) => files.get(name)?.subarray(start, end),
    async lock({ wait, signal }) {
      const deadline = Date.now() + wait;
      for (let other = writers.get(files); other; other = writers.get(files)) {
        await waitForWriter(other, deadline - Date.now(), signal);
      }
      const { promise: finished, resolve: finish } = Promise.withResolvers<void>();
      writers.set(files, finished);
      return {
        write: async (name, bytes) => void files.set(name, bytes),
        remove: async (name) => void files.delete(name),
        list: async () => [...files.keys()],
        async release() {
          writers.delete(files);
          finish();
        },
      };
    },
  };
}
