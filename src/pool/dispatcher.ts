// Hands requests to piscina's threads, each with a region of scratch space, and queues those that must wait.

import { Piscina } from 'piscina';
import { LzsliceError } from '../errors.js';
import type { Query } from '../input/options.js';
import type { SharedIndex } from '../wasm/shared.js';
import type { Method, Request, Response } from './protocol.js';

/** First in, first out, in O(1) however long it gets. */
class Waiters<T> {
  #front: ((value: T) => void)[] = [];
  #back: ((value: T) => void)[] = [];

  wait(): Promise<T> {
    return new Promise((resolve) => this.#back.push(resolve));
  }

  /** Whether anyone was waiting. */
  wake(value: T): boolean {
    if (this.#front.length === 0) [this.#front, this.#back] = [this.#back.reverse(), []];
    const resolve = this.#front.pop();
    resolve?.(value);
    return resolve !== undefined;
  }
}

export class Dispatcher {
  /** Requests that are running or queued. */
  pending = 0;
  #threads: Piscina<Request, Response> | undefined;
  readonly #maxPending: number;
  readonly #freeRegions: number[];
  readonly #forRegion = new Waiters<number>();
  readonly #forRoom = new Waiters<void>();
  readonly #forIdle = new Waiters<void>();
  #closing: Promise<void> | undefined;

  constructor(worker: URL, shared: SharedIndex, threads: number, maxPending: number) {
    this.#maxPending = maxPending;
    this.#freeRegions = Array.from({ length: threads }, (_, region) => region);
    this.#threads = new Piscina({
      filename: worker.href,
      workerData: shared,
      minThreads: threads,
      maxThreads: threads,
    });
    // A thread that dies while idle fails no query, and piscina replaces it.
    this.#threads.on('error', () => {});
  }

  async run(method: Method, query: Query, bounds = Uint32Array.of(query.start, query.end)): Promise<unknown[]> {
    const threads = this.#threads;
    if (this.#closing || !threads) throw new LzsliceError('DISPOSED', 'the pool has been closed');
    this.pending++;
    const region = this.#freeRegions.pop() ?? (await this.#forRegion.wait());
    try {
      const response = await threads.run({ method, query, bounds, region });
      if ('code' in response) throw new LzsliceError(response.code, response.message);
      return response.answers;
    } finally {
      if (!this.#forRegion.wake(region)) this.#freeRegions.push(region);
      this.pending--;
      while (this.pending < this.#maxPending && this.#forRoom.wake());
      if (this.pending === 0) this.#forIdle.wake();
    }
  }

  async ready(): Promise<void> {
    while (this.pending >= this.#maxPending) await this.#forRoom.wait();
  }

  close(): Promise<void> {
    this.#closing ??= this.#finish();
    return this.#closing;
  }

  async #finish(): Promise<void> {
    if (this.pending > 0) await this.#forIdle.wait();
    await this.#threads?.destroy();
    // It holds the shared memory.
    this.#threads = undefined;
  }
}
