// The texts to measure: the user's files, and two that are generated.

import { createCipheriv } from 'node:crypto';
import { closeSync, createReadStream, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';

export const KiB = 2 ** 10;
export const MiB = 2 ** 20;
export const GiB = 2 ** 30;

/** The corpora of docs/internals/measurements.md, which the targets know by name. */
export const MOST_REPETITIVE = ['versions', 'genomes'];
export const ORDINARY = ['english', 'sources', 'dna'];
export const SEVEN = [...MOST_REPETITIVE, 'trees', 'logs', ...ORDINARY];

/** Enough to read it again, in this process or another. Without a path, it is generated from its name. */
export interface Corpus {
  name: string;
  length: number;
  path?: string;
}

export const fibonacci = (length: number): Corpus => ({ name: 'fib', length });

export const randomBytes = (length: number): Corpus => ({ name: 'random', length });

export function prefixOf(corpus: Corpus, length: number): Corpus {
  return { ...corpus, length: Math.min(corpus.length, Math.floor(length)) };
}

export function isWhole({ path, length }: Corpus): boolean {
  return path === undefined || statSync(path).size === length;
}

/** These say where the documents of a corpus end, and are not corpora themselves. */
const LIST_OF_DOCUMENTS = /\.(sizes\.txt|files\.tsv)$/;

/** Each path is a file, or a folder of them. The seven come first, in their order. */
export function findCorpora(paths: string[]): Corpus[] {
  const place = ({ name }: Corpus): number => (SEVEN.includes(name) ? SEVEN.indexOf(name) : SEVEN.length);
  return paths
    .flatMap((path) => (statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path]))
    .filter((path) => statSync(path).isFile() && statSync(path).size > 0 && !LIST_OF_DOCUMENTS.test(path))
    .map((path) => ({ name: basename(path), length: statSync(path).size, path }))
    .sort((a, b) => place(a) - place(b));
}

/** A function that gives the next bytes of a random sequence. The sequence is the same in every run. */
export function randomSource(): (length: number) => Buffer {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  return (length) => cipher.update(Buffer.alloc(length));
}

export function readCorpus({ name, length, path }: Corpus): Buffer {
  if (!path && name === 'random') return randomSource()(length);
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

/** The size in which Node reads files. */
const CHUNK = 64 * KiB;

export async function* chunksOf(text: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < text.length; offset += CHUNK) yield text.subarray(offset, offset + CHUNK);
}

/** A file or random bytes are never held whole. */
export async function* streamCorpus(corpus: Corpus): AsyncGenerator<Uint8Array> {
  const { name, length, path } = corpus;
  if (path) yield* createReadStream(path, { end: length - 1 });
  else if (name !== 'random') yield* chunksOf(readCorpus(corpus));
  else {
    const next = randomSource();
    for (let offset = 0; offset < length; offset += CHUNK) yield next(Math.min(CHUNK, length - offset));
  }
}
