// The texts to measure: the user's files, and the Fibonacci word.

import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';

export const MiB = 2 ** 20;

/** Enough to read it again, in this process or another. Without a path, it is the Fibonacci word. */
export interface Corpus {
  name: string;
  length: number;
  path?: string;
}

export function fibonacci(length: number): Corpus {
  return { name: 'fib', length };
}

export function prefixOf(corpus: Corpus, length: number): Corpus {
  return { ...corpus, length: Math.min(corpus.length, Math.floor(length)) };
}

/** Each path is a file, or a folder of them. */
export function findCorpora(paths: string[]): Corpus[] {
  return paths
    .flatMap((path) => (statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path]))
    .filter((path) => statSync(path).isFile() && statSync(path).size > 0)
    .map((path) => ({ name: basename(path), length: statSync(path).size, path }));
}

export function readCorpus({ length, path }: Corpus): Buffer {
  const text = Buffer.alloc(length, 'ab');
  if (path) {
    // Only the prefix, so that the rest does not count in a build's peak memory.
    const file = openSync(path, 'r');
    const read = readSync(file, text);
    closeSync(file);
    if (read < length) throw new Error(`read only ${read} of the ${length} bytes of ${path}`);
    return text;
  }
  for (let [shorter, longer] = [1, 2]; longer < length; [shorter, longer] = [longer, longer + shorter]) {
    text.copyWithin(longer, 0, shorter);
  }
  return text;
}
