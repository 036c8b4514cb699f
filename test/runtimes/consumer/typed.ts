// Compiled, never run: as an ES module, as CommonJS and for a bundler. Each expected error shows that a type is real.

import { buildIndex, LzsliceError, loadIndex, type Scheme, type SuffixIndex, type TextIndex } from 'lzslice';
import { memoryStorage, openCollection, opfsStorage } from 'lzslice/collection';
import { decompress, type ErrorCode } from 'lzslice/decompress';
import { addFasta, locate, readRegion } from 'lzslice/fasta';
import { grep, grepCount } from 'lzslice/grep';
import { createPool } from 'lzslice/pool';
import { s3Storage } from 'lzslice/s3';

export async function use(scheme: Scheme): Promise<[Uint8Array, number[], number]> {
  const suffixes: SuffixIndex = await buildIndex('abaabaabc', { backend: 'cdawg' });
  using index: TextIndex = await loadIndex(suffixes.saveStream());
  await using pool = await createPool(suffixes, { threads: 2 });
  // @ts-expect-error There is no such scheme.
  index.factorize(0, 1, { scheme: 'lz77' });
  // @ts-expect-error Only a SuffixIndex has ranks.
  index.rank(0);
  // @ts-expect-error Compressed data is never a string.
  decompress('text');
  // @ts-expect-error There is no such method.
  pool.batch('save', []);
  const counts = await pool.batch('countFactors', [{ start: 0, end: 9 }]);
  return [decompress(index.compress(0, 9, { scheme })), counts, await pool.rank(0)];
}

export async function editAndSearch(index: TextIndex): Promise<[Uint8Array[], number, number]> {
  const edited = await index.replace(0, 1, 'b').append(index.slice(1));
  await using pool = await createPool(edited);
  await using collection = await openCollection(memoryStorage(), { create: true });
  const base = { start: 0, end: 1 };
  // @ts-expect-error Only compress takes a format.
  pool.batch('extract', [base], { format: 'zstd' });
  // @ts-expect-error A collection's base is a document's name or a range, and never bytes.
  collection.compress('a', 0, 1, { format: 'zstd', base: new Uint8Array(1) });
  const frames = await pool.batch('compress', [base], { format: 'zstd', base });
  return [frames, (await pool.lineAt(edited.countMatches('a'))).number, await collection.countFactors('a')];
}

export function codeOf(error: unknown): ErrorCode | undefined {
  return error instanceof LzsliceError ? error.code : undefined;
}

export async function firstError(index: TextIndex): Promise<number> {
  for await (const { number } of grep(index, ['error', /\bE\d+/], { ignoreCase: true, after: 1 })) return number;
  // @ts-expect-error A count has no context.
  return grepCount(index, 'error', { after: 1 });
}

export async function firstPrimer(source: Blob): Promise<Uint8Array> {
  await using genomes = await openCollection(memoryStorage(), { create: true });
  await addFasta(genomes, [{ name: 'samples.fa', source }]);
  for await (const { name, start, end, strand } of locate(genomes, 'GGATCC', { mismatches: 1 })) {
    return (await readRegion(genomes, `${name}:${start + 1}-${end}`, { reverseComplement: strand === '-' })).bases;
  }
  // @ts-expect-error A motif is never a RegExp.
  locate(genomes, /GGATCC/);
  return new Uint8Array(0);
}

export function openInBucket(accessKeyId: string, secretAccessKey: string, sessionToken: string | undefined) {
  // @ts-expect-error A key needs its secret.
  s3Storage('s3://bucket', { accessKeyId });
  return openCollection(s3Storage('s3://bucket', { accessKeyId, secretAccessKey, sessionToken }));
}

export async function archive(): Promise<number> {
  await using collection = await openCollection(opfsStorage('notes'));
  // @ts-expect-error The form is chosen by a boolean.
  collection.reclaim({ paged: 'no' });
  return (await collection.reclaim({ paged: false })).storedBytes;
}
