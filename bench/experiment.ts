// What an experiment provides. Each module in experiments/ is one, and exports these three functions.

import type { Figure } from './report/figures.js';
import type { Target } from './report/scorecard.js';
import type { Setup } from './setup.js';

export interface Experiment<Result = unknown> {
  /** Measures, in a process of its own. The result is stored as JSON, and lacks the fields of absent peers. */
  run(setup: Setup): Promise<Result>;
  /** Its rows of the scorecard. */
  targets(result: Result): Target[];
  /** Its tables and plots, by the names of their markers in the docs. */
  figures(result: Result): Record<string, Figure>;
}
