// What the three jobs share. Each contender is the program that a user would write, as source.

import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Setup } from '../setup.js';
import { median } from '../timing.js';

/** The first of a task's contenders is ours. */
export interface Measured {
  task: string;
  tool: string;
  /** Stored, or for a page, fetched. */
  bytes: number;
  milliseconds: number;
  /** Of a request after the first. */
  warmMilliseconds?: number;
}

const ROOT = new URL('../../../', import.meta.url);

export const hasRuntimeTools = (): boolean => existsSync(new URL('test/runtimes/node_modules/esbuild', ROOT));

/** A module of test/runtimes, which has the browser, the bundler and workerd. */
export const runtimeTool = <Module>(path: string): Promise<Module> =>
  import(new URL(`test/runtimes/${path}`, ROOT).href);

/** A new folder from which lzslice and the peers can be imported. */
export function newProject({ scratch }: Setup, name: string): string {
  const folder = join(scratch, name);
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(fileURLToPath(ROOT), join(folder, 'node_modules/lzslice'));
  for (const peer of ['fflate', 'fzstd']) {
    symlinkSync(fileURLToPath(new URL(`node_modules/${peer}`, ROOT)), join(folder, 'node_modules', peer));
  }
  return folder;
}

/** The contenders take turns, and each gets the medians of its rounds. */
export async function inRounds(
  { full }: Setup,
  contenders: ((round: number) => Promise<Measured>)[],
): Promise<Measured[]> {
  const runs = contenders.map((): Measured[] => []);
  for (let round = 0; round < (full ? 11 : 1); round++) {
    for (const [i, run] of contenders.entries()) runs[i]?.push(await run(round));
  }
  return runs.map((all) => ({
    ...(all[0] as Measured),
    bytes: median(all.map(({ bytes }) => bytes)),
    milliseconds: median(all.map(({ milliseconds }) => milliseconds)),
    ...(all[0]?.warmMilliseconds !== undefined && {
      warmMilliseconds: median(all.map(({ warmMilliseconds = 0 }) => warmMilliseconds)),
    }),
  }));
}
