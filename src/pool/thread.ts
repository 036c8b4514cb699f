// A worker thread that runs one of the package's own files, and the search for that file.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Piscina } from 'piscina';
import { LzsliceError } from '../base/errors.js';
import { onAbort } from '../task/abort.js';

/** About what it takes to start a new thread, so a request that ends sooner is better left to end. */
const GRACE_MS = 100;

/** The space for a thread's compiled JavaScript. V8 would reserve 512 MiB, and end the process where a limit forbids that. */
const CODE_RANGE_MIB = 16;

/**
 * The path of a thread's file, which the package ships beside this code. A bundler leaves it behind, as it does the file
 * that piscina starts.
 */
function findFile(name: string): string {
  const url: string | undefined = import.meta.url;
  const path = url?.startsWith('file:') && join(dirname(fileURLToPath(url)), name);
  if (path && existsSync(path)) return path;
  throw new LzsliceError(
    'UNSUPPORTED',
    `threads run the file ${name} of the installed package, so lzslice must stay out of the bundle: ` +
      "set --external:lzslice in esbuild, externals in webpack, or serverExternalPackages: ['lzslice'] in Next.js",
  );
}

/** Loads piscina from where it is installed, in a way that no bundler follows. */
function loadPiscina(neighbour: string): typeof Piscina {
  return process.getBuiltinModule('node:module').createRequire(neighbour)('piscina').Piscina;
}

/**
 * It starts at the first request, and again at the first after its death. It takes one request at a time.
 *
 * Each thread has a piscina of its own. One with several threads would not tell which request waits for a thread that
 * cannot start, and would leave it waiting for ever.
 */
export class Thread<Request, Response> {
  /** Whether the last request failed because the thread could not start, and so never reached it. */
  failedToStart = false;
  readonly #file: string;
  readonly #workerData: unknown;
  #piscina: Piscina<Request, Response> | undefined;
  #isUp = false;
  #reject: ((error: unknown) => void) | undefined;

  /** `name` is that of an entry in scripts/build-js.js, whose default export answers a request. */
  constructor(name: string, workerData?: unknown) {
    this.#file = findFile(name);
    this.#workerData = workerData;
  }

  /** If the request still runs a while after an abort, the thread is stopped, and has ended when this rejects. */
  async run(request: Request, signal?: AbortSignal): Promise<Response> {
    this.failedToStart = !this.#isUp;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let stopping: Promise<void> | undefined;
    const stopWatching = onAbort(signal, () => {
      timer = setTimeout(() => {
        stopping = this.stop();
      }, GRACE_MS);
    });
    try {
      return await new Promise((resolve, reject) => {
        this.#reject = reject;
        this.#piscina ??= this.#open();
        this.#piscina.run(request).then(resolve, reject);
      });
    } catch (error) {
      // The request is still in piscina's queue, where the next thread would find it.
      if (this.failedToStart) await this.stop();
      throw error;
    } finally {
      this.#reject = undefined;
      stopWatching();
      clearTimeout(timer);
      await stopping;
    }
  }

  /** Ends the thread, which rejects its request if it has one. */
  async stop(): Promise<void> {
    const piscina = this.#piscina;
    this.#piscina = undefined;
    await piscina?.destroy();
  }

  #open(): Piscina<Request, Response> {
    const piscina = new (loadPiscina(this.#file))<Request, Response>({
      filename: this.#file,
      workerData: this.#workerData,
      resourceLimits: { codeRangeSizeMb: CODE_RANGE_MIB },
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: Number.POSITIVE_INFINITY,
    });
    const rejectIfStarting = (error: unknown): void => {
      if (this.failedToStart && this.#piscina === piscina) this.#reject?.(error);
    };
    piscina.on('workerCreate', () => {
      this.#isUp = true;
      this.failedToStart = false;
    });
    piscina.on('error', rejectIfStarting);
    piscina.on('workerDestroy', () => {
      // If the thread has an error of its own, that comes next, and wins.
      if (!this.#isUp) queueMicrotask(() => rejectIfStarting(new Error('a worker thread exited as it started')));
      this.#isUp = false;
    });
    return piscina;
  }
}
