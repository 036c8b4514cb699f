// Lets a number of jobs run at once. The others wait, in the order of their calls.

import { throwIfAborted } from '../../task/abort.js';
import { isWorkerd } from '../../task/pause.js';

export class Limiter {
  readonly #most: number;
  readonly #waiting: (() => void)[] = [];
  #jobs = 0;

  constructor(most: number) {
    this.#most = most;
  }

  /** A job whose signal has aborted by its turn is not begun. */
  async run<T>(job: () => Promise<T>, signal: AbortSignal): Promise<T> {
    if (this.#jobs++ >= this.#most) {
      // workerd takes a request for hung if it has no timer or fetch of its own, and only waits for others to let it in.
      const timer = isWorkerd() ? setInterval(() => {}, 1000) : undefined;
      await new Promise<void>((start) => this.#waiting.push(start));
      clearInterval(timer);
    }
    try {
      throwIfAborted(signal);
      return await job();
    } finally {
      this.#jobs--;
      this.#waiting.shift()?.();
    }
  }
}
