// The public vocabulary of `diff`.

import type { Range } from '../base/types.js';

/** Options of `diff`. */
export interface DiffOptions {
  /** What changes as a whole. A line has its line end. By default, `'line'`. */
  unit?: 'line' | 'byte' | undefined;
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** A place where two texts differ. At most one of its ranges is empty. */
export interface Difference {
  /** The bytes of the first text that go. */
  before: Range;
  /** The bytes of the second text that take their place. */
  after: Range;
}
