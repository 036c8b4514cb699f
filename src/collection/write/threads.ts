// The threads of one addition, for Node. Each has a shared buffer for its batch, so memory does not wait for a collector.

import { allocating, type ErrorCode, LzsliceError } from '../../base/errors.js';
import { Thread } from '../../pool/thread.js';
import type { Layout, Saved } from './layout.js';

export interface Threads {
  untilFree(): Promise<void>;
  /** Copies the text at once, for a thread that must be free. */
  build(text: Uint8Array, layout: Layout): Promise<Saved[]>;
  stop(): Promise<void>;
}

export interface Job {
  text: Uint8Array;
  layout: Layout;
}

/** An error loses its class and its code on the way between threads, so an LzsliceError travels as data. */
export type Outcome = { segments: Saved[] } | { code: ErrorCode; message: string };

interface Worker {
  thread: Thread<Job, Outcome>;
  buffer?: Uint8Array;
  /** Resolves when its job has ended, one way or the other. */
  busy?: Promise<void> | undefined;
}

async function run(worker: Worker, text: Uint8Array, layout: Layout): Promise<Saved[]> {
  if (!worker.buffer || worker.buffer.length < text.length) {
    worker.buffer = allocating(text.length, () => new Uint8Array(new SharedArrayBuffer(text.length)));
  }
  worker.buffer.set(text);
  const outcome = await worker.thread.run({ text: worker.buffer.subarray(0, text.length), layout });
  if ('code' in outcome) throw new LzsliceError(outcome.code, outcome.message);
  return outcome.segments;
}

/** Gives nothing if the threads' file is not there, as in a bundle. A thread starts with its first job. */
export function startThreads(count: number): Threads | undefined {
  let workers: Worker[];
  try {
    workers = Array.from({ length: count }, () => ({ thread: new Thread<Job, Outcome>('collection-worker.js') }));
  } catch (error) {
    if (error instanceof LzsliceError && error.code === 'UNSUPPORTED') return undefined;
    throw error;
  }
  return {
    untilFree: () => Promise.race(workers.map(({ busy }) => busy)),
    build(text, layout) {
      const worker = workers.find(({ busy }) => !busy) as Worker;
      const segments = run(worker, text, layout);
      const free = (): void => {
        worker.busy = undefined;
      };
      worker.busy = segments.then(free, free);
      return segments;
    },
    async stop() {
      await Promise.all(workers.map(({ thread }) => thread.stop()));
    },
  };
}
