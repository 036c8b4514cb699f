// Runs a function in a process of its own, so that its compiled code and its peak memory are its own.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** `module` is the URL of the module that exports `work` under its name. Arguments and result travel as JSON. */
export function inNewProcess<Args extends unknown[], Result>(
  module: string,
  work: (...args: Args) => Result,
  ...args: Args
): Awaited<Result> {
  const script = fileURLToPath(new URL('child.js', import.meta.url));
  const { status, signal, output, error } = spawnSync(process.execPath, ['--expose-gc', script, module, work.name], {
    input: JSON.stringify(args),
    stdio: ['pipe', 'inherit', 'inherit', 'pipe'],
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw error ?? new Error(`its process ended with ${signal ?? `status ${status}`}`);
  return JSON.parse(`${output[3]}`);
}

/**
 * What a program prints, and the CPU time of one of so many runs, with its children's. Node does not tell a child's CPU
 * time. A shell's `times` does, on its second line.
 */
export function timeProgram(words: string[], runs: number): { output: string; milliseconds: number } {
  const script = `"$@" && ${'"$@" > /dev/null && '.repeat(runs - 1)}echo && times`;
  // Settings such as extra certificates would add the same to every start, and so flatter a ratio.
  const env = { PATH: process.env.PATH };
  const lines = `${execFileSync('sh', ['-c', script, 'sh', ...words], { env })}`.trimEnd().split('\n');
  const parts = [...(lines.at(-1) as string).matchAll(/(\d+)m([\d.]+)s/g)];
  const seconds = parts.reduce((total, [, m, s]) => total + 60 * Number(m) + Number(s), 0);
  return { output: lines.slice(0, -3).join('\n'), milliseconds: (1000 * seconds) / runs };
}

/** The most memory that this process has held, with Node's own. */
export function peakBytes(): number {
  // On Linux, `maxRSS` starts from the size of the parent process.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}
