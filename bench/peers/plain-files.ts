// Plain files as a store: one for each document, with an fdatasync after every write.

import { appendFileSync, closeSync, fdatasyncSync, fsyncSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Store } from './store.js';

export function openPlainFiles(folder: string): Store {
  const listing = openSync(folder, 'r');
  /** Those that are appended to stay open. */
  const growing = new Map<string, number>();

  function open(name: string): number {
    const file = openSync(join(folder, name), 'a');
    // A new file is durable only once its name is.
    fsyncSync(listing);
    return file;
  }

  function write(file: number, bytes: Buffer): void {
    appendFileSync(file, bytes);
    fdatasyncSync(file);
  }

  return {
    add(name, bytes) {
      const file = open(name);
      write(file, bytes);
      closeSync(file);
    },
    append(name, bytes) {
      const file = growing.get(name) ?? open(name);
      growing.set(name, file);
      write(file, bytes);
    },
    read: (name) => readFileSync(join(folder, name)),
    close() {
      for (const file of [listing, ...growing.values()]) closeSync(file);
    },
  };
}
