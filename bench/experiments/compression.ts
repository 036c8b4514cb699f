// Compressed sizes, decompression and extraction, beside gzip and brotli.

import { deepStrictEqual } from 'node:assert';
import { brotliCompressSync, constants, gunzipSync, gzipSync } from 'node:zlib';
import { compress, decompress } from 'lzslice';
import { MiB, readCorpus } from '../corpora.js';
import { GzipBlocks } from '../peers/gzip-blocks.js';
import { openSaved, SCHEMES, type Setup } from '../setup.js';
import { race, randomRanges } from '../timing.js';

/** Of the last 4 MiB of a corpus. */
export interface Compression {
  corpus: string;
  length: number;
  /** By scheme, 'gzip' and 'brotli'. */
  bytes: Record<string, number>;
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
    const text = readCorpus(corpus).subarray(-4 * MiB);
    const [lzd, gzip] = [compress(text), gzipSync(text)];
    deepStrictEqual(Buffer.from(decompress(lzd)), text);
    const bytes = {
      ...Object.fromEntries(SCHEMES.map((scheme) => [scheme, compress(text, { scheme }).length])),
      gzip: gzip.length,
      brotli: brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }).length,
    };
    const times = race(
      { decompress: () => decompress(lzd), gunzip: () => gunzipSync(gzip) },
      [{ start: 0, end: 0 }],
      1e6,
    );
    return { corpus: corpus.name, length: text.length, bytes, ...times };
  });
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
