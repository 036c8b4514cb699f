// Small changes that wait at the same time, and share a commit. Each still fails or is aborted on its own.

import { onAbort } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import type { Edit, Journal } from './journal.js';
import type { Layout } from './layout.js';
import { MAX_SMALL_DOCUMENTS, tailLimit } from './schedule.js';
import { isOfState, type Transaction } from './transaction.js';

interface Failure {
  error: unknown;
}

interface Request {
  edits: readonly Edit[];
  signal: AbortSignal | undefined;
  resolve(length: number): void;
  reject(error: unknown): void;
  /** From now on its signal counts only if the batch has to be made again. */
  unwatch(): void;
}

/** The length that each request resolves to, or its own error. */
export type Outcomes = Map<Request, number | Failure>;

export const bytesIn = (edits: readonly Edit[]): number =>
  edits.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0);

export class Batch {
  readonly layout: Layout;
  /** In the order of their calls. */
  readonly #waiting = new Set<Request>();
  /** Of those that a journal has been given. */
  readonly #outcomes: Outcomes = new Map();
  readonly #controller = new AbortController();
  #isOpen = true;
  #edits = 0;
  #bytes = 0;

  constructor({ segmentBytes, paged }: Layout) {
    this.layout = { segmentBytes, paged };
  }

  /** It aborts once nobody waits for the commit. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Whether a change with this layout can join it. */
  admits({ segmentBytes, paged }: Layout): boolean {
    const isAlike = segmentBytes === this.layout.segmentBytes && paged === this.layout.paged;
    return isAlike && this.#isOpen && this.#edits < MAX_SMALL_DOCUMENTS && this.#bytes < tailLimit(segmentBytes);
  }

  /** Resolves after the commit, to the length of the last edit's document. */
  join(edits: readonly Edit[], signal: AbortSignal | undefined): Promise<number> {
    this.#edits += edits.length;
    this.#bytes += bytesIn(edits);
    return new Promise((resolve, reject) => {
      const request = { edits, signal, resolve, reject, unwatch() {} };
      this.#waiting.add(request);
      request.unwatch = onAbort(signal, () => this.#abort(request, signal?.reason));
    });
  }

  /** It may be called again for another transaction, and gives what comes of this one. */
  async fill(journal: Journal, transaction: Transaction): Promise<Outcomes> {
    this.#isOpen = false;
    for (const request of [...this.#outcomes.keys(), ...this.#waiting]) {
      const make = await journal.prepare(request.edits).catch((error: unknown) => ({ error }));
      if ('error' in make && (await transaction.isOvertaken(make.error))) throw make.error;
      if (!this.#waiting.delete(request) && !this.#outcomes.has(request)) continue;
      request.unwatch();
      if (request.signal?.aborted) this.#outcomes.set(request, { error: request.signal.reason });
      else this.#outcomes.set(request, 'error' in make ? make : make());
      await pauseIfDue(1 / 256);
    }
    const signals = Array.from(this.#outcomes.keys(), ({ signal }) => signal);
    if (signals.every((signal) => signal?.aborted)) this.#controller.abort(signals[0]?.reason);
    return new Map(this.#outcomes);
  }

  /** Call with what `fill` gave for the transaction that was committed, or with the error of one that failed. */
  settle(end: Outcomes | Failure): void {
    const failure = 'error' in end ? end : undefined;
    this.#isOpen = false;
    for (const request of this.#waiting) {
      request.unwatch();
      request.reject(failure?.error);
    }
    for (const [request, outcome] of 'error' in end ? this.#outcomes : end) {
      // A transaction that has failed may have begun from an old state.
      if (typeof outcome !== 'number' && !(failure && isOfState(outcome.error))) request.reject(outcome.error);
      else if (failure) request.reject(failure.error);
      else request.resolve(outcome as number);
    }
  }

  /** The last request takes the transaction with it, and is told once that has let go of the lock. */
  #abort(request: Request, error: unknown): void {
    this.#waiting.delete(request);
    request.unwatch();
    if (this.#waiting.size + this.#outcomes.size > 0) {
      request.reject(error);
    } else {
      this.#isOpen = false;
      this.#outcomes.set(request, { error });
      this.#controller.abort(error);
    }
  }
}
