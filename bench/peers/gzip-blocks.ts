// Random access as bgzip gives it: gzip in independent blocks of 64 KiB.

import { gunzipSync, gzipSync } from 'node:zlib';
import type { Range } from 'lzslice';

const BLOCK = 65_536;

export class GzipBlocks {
  readonly #blocks: Buffer[] = [];

  constructor(text: Uint8Array) {
    for (let start = 0; start < text.length; start += BLOCK)
      this.#blocks.push(gzipSync(text.subarray(start, start + BLOCK)));
  }

  get byteLength(): number {
    return this.#blocks.reduce((sum, block) => sum + block.length, 0);
  }

  extract({ start, end }: Range): Buffer {
    const blocks = this.#blocks.slice(Math.floor(start / BLOCK), Math.ceil(end / BLOCK));
    const pieces = blocks.map((block) => gunzipSync(block, { chunkSize: 2 * BLOCK }));
    return (pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces))
      .subarray(start % BLOCK)
      .subarray(0, end - start);
  }
}
