// General compressors as stores to read ranges from: bgzip, zstd and xz.

import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Range } from 'lzslice';
import { KiB, MiB } from '../corpora.js';
import { inUnits } from '../report/figures.js';
import type { Setup } from '../setup.js';
import { median, microseconds } from '../timing.js';
import { compressedBy, isInstalled, outputOf } from './programs.js';

export interface Compressor {
  tool: string;
  program: 'bgzip' | 'zstd' | 'xz';
  flags: string[];
  /** The length of the pieces that decode on their own. Without one, a read starts at the start of the text. */
  frameLength?: number;
}

export const ZSTD_LONG: Compressor = { tool: 'zstd --long', program: 'zstd', flags: ['-3', '--long=27', '--no-check'] };

export const BGZIP: Compressor = { tool: 'bgzip', program: 'bgzip', flags: [], frameLength: 65_280 };

export function seekableZstd(level: string, frameLength: number): Compressor {
  const tool = `seekable zstd ${level}, ${inUnits(frameLength)}`;
  return { tool, program: 'zstd', flags: [level, '--no-check'], frameLength };
}

export const COMPRESSORS: Compressor[] = [
  BGZIP,
  ...['-3', '-9'].flatMap((level) => [64 * KiB, MiB, 4 * MiB].map((length) => seekableZstd(level, length))),
  ZSTD_LONG,
  { tool: 'xz -9', program: 'xz', flags: ['-9', '--threads=1'] },
];

/** The bytes of the table that finds a frame: bgzip's .gzi file, and the seek table of zstd's seekable format. */
const TABLE_BYTES = { bgzip: (frames: number) => 16 * frames - 8, zstd: (frames: number) => 8 * frames + 17 };

export function compressedFile(setup: Setup, { program, flags, frameLength }: Compressor, text: Uint8Array): string {
  // bgzip cuts its own frames.
  const step = (program === 'zstd' && frameLength) || text.length;
  const pieces = Array.from({ length: Math.ceil(text.length / step) }, (_, i) =>
    text.subarray(i * step, (i + 1) * step),
  );
  return compressedBy(setup, program, flags, pieces);
}

export function storedBytes({ program, frameLength }: Compressor, file: string, textLength: number): number {
  const table = frameLength && program !== 'xz' ? TABLE_BYTES[program](Math.ceil(textLength / frameLength)) : 0;
  return statSync(file).size + table;
}

/** The seconds that `zstd --long` takes to compress a file on one thread, or `undefined` if it is not installed. */
export function timeZstdLong({ scratch }: Setup, text: Uint8Array): number | undefined {
  if (!isInstalled('zstd')) return undefined;
  writeFileSync(join(scratch, 'plain'), text);
  const flags = [...ZSTD_LONG.flags, '--single-thread', '-c', 'plain'];
  return median([0, 1, 2].map(() => microseconds(() => outputOf('zstd', flags, { cwd: scratch })))) / 1e6;
}

export const READER_NEEDS = 'cc with libdeflate, libzstd and liblzma';

/** The path of read-ranges.c, compiled, or `undefined` if this machine lacks what that needs. */
export function compileReader({ scratch }: Setup): string | undefined {
  const reader = join(scratch, 'read-ranges');
  const args = ['-O2', 'bench/peers/read-ranges.c', '-o', reader, '-ldeflate', '-lzstd', '-llzma'];
  return spawnSync('cc', args, { stdio: 'inherit' }).status === 0 ? reader : undefined;
}

/** Mean microseconds a read. The ranges have one length. */
export function timeReads(
  reader: string,
  { program }: Compressor,
  file: string,
  plain: string,
  ranges: Range[],
): number {
  const { start, end } = ranges[0] as Range;
  const input = ranges.map((range) => range.start).join('\n');
  return Number(outputOf(reader, [program === 'bgzip' ? 'bgzf' : program, file, plain, `${end - start}`], { input }));
}
