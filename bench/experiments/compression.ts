// Compressed sizes, decompression and extraction, beside gzip and brotli.

import { deepStrictEqual, ok } from 'node:assert';
import { brotliCompressSync, constants, gunzipSync, gzipSync } from 'node:zlib';
import { compress, decompress } from 'lzslice';
import { MiB, readCorpus } from '../corpora.js';
import { GzipBlocks } from '../peers/gzip-blocks.js';
import { openSaved, SCHEMES, type Setup } from '../setup.js';
import { race, randomRanges } from '../timing.js';

const TAIL = 4 * MiB;

/** Of the last 4 MiB of a corpus. */
export interface Compression {
  corpus: string;
  /** By scheme, 'gzip' and 'brotli'. */
  bytes: Record<string, number>;
}

/** Of the last 4 MiB of a corpus, or all of it. */
export interface Decompression {
  corpus: string;
  length: number;
  /** Microseconds. */
  decompress: number;
  gunzip: number;
}

export interface Extraction {
  corpus: string;
  rangeLength: number;
  gzipBlocksBytes: number;
  /** Microseconds a range. */
  grammar: number;
  gzipBlocks: number;
}

export function compressions({ corpora }: Setup): Compression[] {
  return corpora.map((corpus) => {
    const text = readCorpus(corpus).subarray(-TAIL);
    const bytes = {
      ...Object.fromEntries(SCHEMES.map((scheme) => [scheme, compress(text, { scheme }).length])),
      gzip: gzipSync(text).length,
      brotli: brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }).length,
    };
    return { corpus: corpus.name, bytes };
  });
}

export function decompressions({ corpora }: Setup): Decompression[] {
  return corpora.flatMap((corpus) =>
    [...new Set([Math.min(TAIL, corpus.length), corpus.length])].map((length) => {
      const text = readCorpus(corpus).subarray(-length);
      const [lzd, gzip, options] = [compress(text), gzipSync(text), { maxLength: length }];
      ok(text.equals(decompress(lzd, options)));
      const contenders = { decompress: () => decompress(lzd, options), gunzip: () => gunzipSync(gzip) };
      return { corpus: corpus.name, length, ...race(contenders, [{ start: 0, end: length }], 1e6) };
    }),
  );
}

export async function extractions(setup: Setup): Promise<Extraction[]> {
  const rows: Extraction[] = [];
  for (const corpus of setup.corpora) {
    const index = await openSaved(setup, corpus, 'grammar');
    const blocks = new GzipBlocks(readCorpus(corpus));
    for (const rangeLength of [1024, 65_536].filter((length) => length <= corpus.length)) {
      const ranges = randomRanges(corpus.length, rangeLength, 200);
      for (const range of ranges)
        deepStrictEqual(Buffer.from(index.extract(range.start, range.end)), blocks.extract(range));
      const times = race(
        { grammar: ({ start, end }) => index.extract(start, end), gzipBlocks: (range) => blocks.extract(range) },
        ranges,
        500_000,
      );
      rows.push({ corpus: corpus.name, rangeLength, gzipBlocksBytes: blocks.byteLength, ...times });
    }
    index.dispose();
  }
  return rows;
}
