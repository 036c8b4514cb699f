// Imports the backends with ranks, and `measure`, when a task first needs them.

import { onDemand } from '../base/on-demand.js';
import type { BareTask } from '../task/task.js';

const ranked = /* @__PURE__ */ onDemand('measure and the backends with ranks', () => import('./ranked.js'));

export async function importRanked(task: BareTask): Promise<typeof import('./ranked.js')> {
  const module = ranked();
  return module instanceof Promise ? task.waitFor(module) : module;
}
