// The page's handle on one worker, and so on one index or one collection.

import type { Progress } from 'lzslice';
import type { Call, Callable, Reply } from '../protocol.js';

type Argument<Methods extends Callable<Methods>, Name extends keyof Methods> = Parameters<Methods[Name]>[0];
type Answer<Methods extends Callable<Methods>, Name extends keyof Methods> = Promise<
  Awaited<ReturnType<Methods[Name]>>
>;

export class Engine<Methods extends Callable<Methods>> {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  /** For each method that `callNewest` is waiting on, what sends its newest call. */
  readonly #newest = new Map<keyof Methods, () => void>();
  #calls = 0;

  constructor(worker: Worker, onProgress: (progress: Progress) => void) {
    this.#worker = worker;
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) return onProgress(data.progress);
      const call = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ('error' in data) call?.reject(new Error(data.error));
      else call?.resolve(data.result);
    };
    this.#worker.onerror = ({ message }) => {
      const error = new Error(message ?? 'The worker did not load. Has "npm run build" been run?');
      for (const call of this.#waiting.values()) call.reject(error);
    };
  }

  call<Name extends keyof Methods>(name: Name, argument: Argument<Methods, Name>): Answer<Methods, Name> {
    const id = this.#calls++;
    this.#worker.postMessage({ id, name, argument } satisfies Call<Methods>);
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /**
   * For a question that a later one of the same name makes pointless. One at most is with the worker, and those that
   * wait for it replace each other. Only the newest settles, so an old answer or error never covers a new one.
   */
  callNewest<Name extends keyof Methods>(name: Name, argument: Argument<Methods, Name>): Answer<Methods, Name> {
    return new Promise((resolve, reject) => {
      const send = async (): Promise<void> => {
        const answer = this.call(name, argument);
        await Promise.allSettled([answer]);
        const newest = this.#newest.get(name);
        if (newest !== send) return newest?.();
        this.#newest.delete(name);
        answer.then(resolve, reject);
      };
      const idle = !this.#newest.has(name);
      this.#newest.set(name, send);
      if (idle) send();
    });
  }

  /**
   * Aborts whatever is running; its calls never settle. Unlike an AbortSignal, ending the worker also stops a
   * synchronous query, and gives back all Wasm memory.
   */
  stop(): void {
    this.#worker.onmessage = null;
    this.#worker.onerror = null;
    this.#worker.terminate();
  }
}
