// Hands requests to threads, each with a region of scratch space, and queues those that must wait.

import { LzsliceError } from '../base/errors.js';
import type { Range } from '../base/types.js';
import { abortable, onAbort, throwIfAborted } from '../task/abort.js';
import type { SharedIndex } from '../wasm/shared.js';
import { Backlog } from './backlog.js';
import { unbundle } from './bundle.js';
import type { AnswerOf, Method, QueryOf } from './methods.js';
import type { Request, Response, Work } from './protocol.js';
import { drain, isDrained, queueOf } from './ranges.js';
import { Scratch } from './scratch.js';
import { Thread } from './thread.js';
import { Waiters } from './waiters.js';

/** One more than the shares of a batch, so that every thread finds a request while any range is left. */
const REQUESTS_PER_THREAD = 8;

/** A thread, and the number of its region. */
interface Lane {
  thread: Thread<Request, Response>;
  number: number;
}

export class Dispatcher {
  readonly backlog: Backlog;
  readonly #laneCount: number;
  /** These two hold the shared memory, so closing lets go of them. */
  #scratch: Scratch | undefined;
  readonly #free: Lane[];
  /** Lanes whose threads could not start. They get another try once the pool has been idle. */
  readonly #resting: Lane[] = [];
  readonly #forLane = new Waiters<Lane>();
  #closing: Promise<void> | undefined;

  constructor(shared: SharedIndex, threads: number, maxPending: number) {
    this.backlog = new Backlog(maxPending);
    this.#laneCount = threads;
    this.#free = Array.from({ length: threads }, (_, number) => ({
      thread: new Thread('pool-worker.js', shared),
      number,
    }));
    this.#scratch = new Scratch(shared, threads);
  }

  /** Starts every thread, so that one which cannot start fails this call, and not some later query. */
  async start(): Promise<void> {
    const nothing: Work = { method: 'extract', query: { start: 0, end: 0 }, ranges: queueOf([]), share: 0 };
    await Promise.all(this.#free.map((lane) => this.#send(lane, nothing, [])));
  }

  /** The answer for each range. An abort rejects at once, and the ranges that no thread has taken are dropped. */
  async run<M extends Method>(
    method: M,
    query: QueryOf<M>,
    ranges: readonly Range[],
    signal: AbortSignal | undefined,
  ): Promise<AnswerOf<M>[]> {
    if (this.#closing) throw new LzsliceError('DISPOSED', 'the pool has been closed');
    throwIfAborted(signal);
    const count = Math.min(ranges.length, REQUESTS_PER_THREAD * this.#laneCount);
    const share = Math.ceil(ranges.length / ((REQUESTS_PER_THREAD - 1) * this.#laneCount));
    const work = { method, query, ranges: queueOf(ranges), share };
    const results = new Array<unknown>(ranges.length).fill(undefined);
    this.backlog.add(count);
    const stopWatching = onAbort(signal, () => drain(work.ranges));
    try {
      await abortable(Promise.all(Array.from({ length: count }, () => this.#request(work, results, signal))), signal);
      return results as AnswerOf<M>[];
    } finally {
      stopWatching();
    }
  }

  close(): Promise<void> {
    this.#closing ??= this.#finish();
    return this.#closing;
  }

  async #request(whole: Work, results: unknown[], signal: AbortSignal | undefined): Promise<void> {
    // Sending it changes what is left of it.
    const work = { ...whole };
    let lane = this.#free.pop() ?? (await this.#forLane.wait());
    try {
      while (work.again !== undefined || !isDrained(work.ranges)) {
        try {
          return await this.#send(lane, work, results, signal);
        } catch (error) {
          // Other threads can do the work. The last one keeps trying to start, and rejects each request that it fails.
          if (!lane.thread.failedToStart || this.#resting.length + 1 === this.#laneCount) throw error;
          this.#resting.push(lane);
          lane = this.#free.pop() ?? (await this.#forLane.wait());
        }
      }
    } finally {
      if (!this.#forLane.wake(lane)) this.#free.push(lane);
      if (this.backlog.pending === 1) this.#free.unshift(...this.#resting.splice(0));
      this.backlog.remove();
    }
  }

  /** Has a thread do the work, in as much scratch space as that turns out to need. */
  async #send({ thread, number }: Lane, work: Work, results: unknown[], signal?: AbortSignal): Promise<void> {
    const scratch = this.#scratch as Scratch;
    for (;;) {
      const response = await scratch.use(number, (region) => thread.run({ ...work, region }, signal));
      if ('code' in response) throw new LzsliceError(response.code, response.message);
      const { places, answers, outgrew } = response;
      for (const [i, answer] of unbundle(answers).entries()) results[places[i] as number] = answer;
      if (!outgrew || signal?.aborted) return;
      await scratch.outgrow(outgrew.bytes);
      work.again = outgrew.place;
      work.share -= places.length;
    }
  }

  async #finish(): Promise<void> {
    await this.backlog.idle();
    await Promise.all(this.#free.splice(0).map(({ thread }) => thread.stop()));
    this.#scratch = undefined;
  }
}
