// `measure`: how repetitive a text is, by the measures that bound each backend's size.

import { importRanked } from '../backends/on-demand.js';
import { SUFFIX_SORTING_LIMIT } from '../base/limits.js';
import type { Measures } from '../base/measures.js';
import type { MeasureOptions, Source } from '../base/types.js';
import { closingOnError } from '../input/discard.js';
import { checkTaskOptions, refuseOptions } from '../input/options.js';
import { runTask, WHOLE_SOURCE } from '../task/task.js';

export type { Measures };

/** Measures a text in linear time, without keeping an index. */
export function measure(source: Source, options?: MeasureOptions): Promise<Measures> {
  return closingOnError(source, () => {
    refuseOptions(options, WHOLE_SOURCE);
    return runTask(source, SUFFIX_SORTING_LIMIT, checkTaskOptions(options), async (task) =>
      (await importRanked(task)).measureSource(task),
    );
  });
}
