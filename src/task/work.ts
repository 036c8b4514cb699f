// Long work with a result, written once: a synchronous call runs it at once, and an asynchronous one in slices.

import { throwIfAborted } from './abort.js';
import { pauseIfDue } from './pause.js';

/** `Steps` that end with a result. A slice takes a few milliseconds. Its `finally` blocks also run after an abort. */
export type Work<Result> = Generator<number, Result, void>;

export function runNow<Result>(work: Work<Result>): Result {
  for (;;) {
    const slice = work.next();
    if (slice.done) return slice.value;
  }
}

/** Pauses between slices when that is due. The first slice runs in this call, unless the signal has aborted. */
export async function runInSlices<Result>(
  work: Work<Result>,
  signal?: AbortSignal,
  afterSlice?: () => void,
): Promise<Result> {
  try {
    for (;;) {
      throwIfAborted(signal);
      const slice = work.next();
      if (slice.done) return slice.value;
      afterSlice?.();
      const paused = pauseIfDue();
      if (paused) await paused;
    }
  } finally {
    work.return(undefined as never);
  }
}
