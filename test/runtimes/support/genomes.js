// The input of consumer/genomes.js, and what it must report on every platform.

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { bgzip, naiveLocate, naiveRecords, randomBases, softMasked, wrapped } from '../../fasta/naive.js';

export async function prepareGenomes(folder) {
  const [a, b] = [1, 2].map((seed) => softMasked(randomBases(80_000, seed), 200));
  const [text, motif] = [`>a\n${wrapped(a)}>b\r\n${wrapped(b, 71, '\r\n')}`, 'GGAYCCANTT'];
  const files = { gzip: [...gzipSync(text)], bgzip: [...bgzip(text)], zstd: [...zstdCompressSync(text)] };
  await writeFile(join(folder, 'genomes-input.js'), `export default ${JSON.stringify({ files, motif })};\n`);
  const places = naiveLocate(naiveRecords(text), motif, 1);
  const report = { truncated: 'CORRUPT_DATA', restored: text, region: `>b:11-20\n${b.slice(10, 20)}\n`, places };
  return { gzip: report, bgzip: report, zstd: report };
}
