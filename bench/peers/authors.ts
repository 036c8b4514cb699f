// Runs the authors' program, github.com/shibh308/CDAWG-LZ78, and reads what it reports.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { trimmedMean } from '../timing.js';

export const AUTHORS_COMMANDS = { cdawg: 'compress_cdawg', rlbwt: 'compress_rlbwt', 'suffix-tree': 'compress_st' };

export interface AuthorsRun {
  buildSeconds: number;
  /** By range length. */
  microseconds: Map<number, number>;
  /** Not reported for the CDAWG. */
  indexBytes: number | undefined;
}

/** The program needs a unique smallest last byte, which is 1. */
export function withTerminator(text: Uint8Array): Uint8Array {
  return text.map((byte) => Math.max(byte, 2)).fill(1, text.length - 1);
}

/** Runs a command until it has reported ranges of `longest` bytes, or has ended. */
async function run(
  binary: string,
  scratch: string,
  command: string,
  text: Uint8Array,
  longest: number,
): Promise<{ seconds: number; csv: string }> {
  const cwd = mkdtempSync(join(scratch, 'authors-'));
  for (const folder of ['data', 'results']) mkdirSync(join(cwd, folder));
  writeFileSync(join(cwd, 'data', 'text'), text);
  const child = spawn(binary, [command, 'text', `${text.length}`], { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const start = performance.now();
  const readCsv = (): string =>
    readdirSync(join(cwd, 'results'))
      .map((name) => readFileSync(join(cwd, 'results', name), 'utf8'))
      .join('');
  let seconds: number | undefined;
  // Its first report, on ten ranges of 8 bytes, follows the build at once.
  createInterface(child.stderr).on('line', (line) => {
    if (line.startsWith('filename')) seconds ??= (performance.now() - start) / 1000;
  });
  const watch = setInterval(() => readCsv().includes(`,10,${longest},`) && child.kill(), 200);
  await once(child, 'close').finally(() => clearInterval(watch));
  if (seconds === undefined) throw new Error(`${binary} ${command} ended without a report`);
  return { seconds, csv: readCsv() };
}

export async function authorsQueries(
  binary: string,
  scratch: string,
  command: string,
  text: Uint8Array,
  longest: number,
): Promise<AuthorsRun> {
  const { seconds, csv } = await run(binary, scratch, command, text, longest);
  const rows = [...csv.matchAll(/^text,\d+,\d+,(\d+),(?:(\d+)|"[^"]*"),"(\[[^"]*\])"$/gm)];
  return {
    buildSeconds: seconds,
    microseconds: new Map(rows.map((row) => [Number(row[1]), trimmedMean(JSON.parse(row[3] as string))])),
    indexBytes: rows[0]?.[2] === undefined ? undefined : Number(rows[0][2]),
  };
}

/** The size follows from the counts that it reports, at three 32-bit integers a node and an edge, as the paper says. */
export async function authorsCdawgBuild(
  binary: string,
  scratch: string,
  text: Uint8Array,
): Promise<{ buildSeconds: number; indexBytes: number }> {
  const { csv } = await run(binary, scratch, 'construct_time', text, 0);
  const [nodes = 0, edges = 0, milliseconds = 0] = csv.trim().split(',').slice(-3).map(Number);
  return { buildSeconds: milliseconds / 1000, indexBytes: 12 * (nodes + edges) };
}
