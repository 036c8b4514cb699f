// The page's handle on one worker, and so on one index.

import type { Progress } from 'lzslice';
import type { Argument, Call, Methods, Reply, Result } from '../protocol.js';

export class Engine {
  readonly #worker = new Worker(new URL('../worker/worker.ts', import.meta.url), { type: 'module' });
  readonly #waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  #calls = 0;

  constructor(onProgress: (progress: Progress) => void) {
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

  call<Name extends keyof Methods>(name: Name, argument: Argument<Name>): Promise<Result<Name>> {
    const id = this.#calls++;
    this.#worker.postMessage({ id, name, argument } satisfies Call);
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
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
