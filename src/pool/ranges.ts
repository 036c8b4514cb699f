// The ranges of one call, in memory that its requests share. Each takes the next range that none has taken, so the
// threads finish together however the ranges differ in cost.

import type { Range } from '../base/types.js';

/** How many have been taken, then each one's start and end. */
export type RangeQueue = Uint32Array;

export function queueOf(ranges: readonly Range[]): RangeQueue {
  // One range has one request, and shared memory is slower to make.
  const Memory = ranges.length > 1 ? SharedArrayBuffer : ArrayBuffer;
  const queue = new Uint32Array(new Memory(4 + 8 * ranges.length));
  for (const [i, { start, end }] of ranges.entries()) {
    queue[1 + 2 * i] = start;
    queue[2 + 2 * i] = end;
  }
  return queue;
}

/** Takes all that are left, so that no request does. */
export function drain(queue: RangeQueue): void {
  Atomics.store(queue, 0, queue.length);
}

export function isDrained(queue: RangeQueue): boolean {
  return 1 + 2 * Atomics.load(queue, 0) >= queue.length;
}

/**
 * A request ends in time for the calling thread to read its answers while the next runs. But with all cores busy, that
 * thread may wait milliseconds for its turn to send the next.
 */
const TIME_SLICE_MS = 50;

/**
 * Takes `share` ranges, and more until its time slice is over, as long as any are left. Each comes with its place. The first is
 * the one at `again`, if that is given.
 */
export function* takeRanges(queue: RangeQueue, share: number, again?: number): Generator<Range & { place: number }> {
  const deadline = performance.now() + TIME_SLICE_MS;
  for (let taken = 0; taken < Math.max(share, 1) || performance.now() < deadline; taken++) {
    const place = taken === 0 && again !== undefined ? again : Atomics.add(queue, 0, 1);
    const start = queue[1 + 2 * place];
    const end = queue[2 + 2 * place];
    if (start === undefined || end === undefined) return;
    yield { place, start, end };
  }
}
