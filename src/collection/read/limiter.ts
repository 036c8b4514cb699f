// Lets a number of jobs run at once. The others wait, in the order of their calls.

import { throwIfAborted } from '../../task/abort.js';

export class Limiter {
  readonly #most: number;
  readonly #waiting: (() => void)[] = [];
  #jobs = 0;

  constructor(most: number) {
    this.#most = most;
  }

  /** A job whose signal has aborted by its turn is not begun. */
  async run<T>(job: () => Promise<T>, signal: AbortSignal): Promise<T> {
    if (this.#jobs++ >= this.#most) await new Promise<void>((start) => this.#waiting.push(start));
    try {
      throwIfAborted(signal);
      return await job();
    } finally {
      this.#jobs--;
      this.#waiting.shift()?.();
    }
  }
}
