// Writes index.bin, which the worker serves: an index of the file named on the command line, or else of a sample.

import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { buildIndex } from 'lzslice';

/** 4,096 revisions of a list of 2,048 lines, each changing one line: 256 MiB, twice the worker's memory. */
async function* revisions() {
  /** @type {(line: number, revision: number) => string} */
  const entry = (line, revision) => `${`item ${line}: edit ${revision}`.padEnd(31)}\n`;
  const document = Buffer.from(Array.from({ length: 2048 }, (_, line) => entry(line, 0)).join(''));
  for (let revision = 0; revision < 4096; revision++) {
    const line = (revision * 797) % 2048;
    document.write(entry(line, revision), 32 * line);
    yield document;
  }
}

const [path] = process.argv.slice(2);
const index = await buildIndex(path ? createReadStream(path) : revisions());
const saved = index.save();
await writeFile(new URL('index.bin', import.meta.url), saved);
console.log(`indexed ${index.length} bytes in ${saved.length}`);
