// The three jobs that users have, each from a new process, page or worker, beside what they would use otherwise.

import { hasRuntimeTools, type Measured } from '../jobs/job.js';
import { logsJob } from '../jobs/logs.js';
import { pageJob } from '../jobs/page.js';
import { workerJob } from '../jobs/worker.js';
import { isInstalled } from '../peers/programs.js';
import { exact, type Figure } from '../report/figures.js';
import type { Target } from '../report/scorecard.js';
import { inTurn, named, type Setup } from '../setup.js';

type Result = Record<'node' | 'page' | 'worker', Measured[]>;

export async function run(setup: Setup): Promise<Result> {
  const on = (corpus: string, job: typeof logsJob, isPossible: boolean): Promise<Measured[]> =>
    inTurn(isPossible && isInstalled('zstd') ? named(setup, [corpus]) : [], (found) => job(setup, found));
  return {
    node: await on('logs', logsJob, isInstalled('rg')),
    page: await on('logs', pageJob, hasRuntimeTools()),
    worker: await on('versions', workerJob, hasRuntimeTools() && process.platform === 'linux'),
  };
}

export function targets(): Target[] {
  return [];
}

export function figures({ node, page, worker }: Result): Record<string, Figure> {
  const table = (rows: Measured[], size: string, unit: string): Figure =>
    rows.map(({ task, tool, bytes, milliseconds, warmMilliseconds }, i) => ({
      task: task === rows[i - 1]?.task ? '' : task,
      tool,
      [size]: exact(bytes),
      [`cold, ${unit}`]: milliseconds,
      ...(warmMilliseconds !== undefined && { [`second, ${unit}`]: warmMilliseconds }),
    }));
  return {
    'node-job': table(node, 'bytes stored', 'ms'),
    'page-job': table(page, 'bytes fetched', 'ms'),
    'worker-job': table(worker, 'bytes stored', 'CPU ms'),
  };
}
