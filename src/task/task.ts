// One build, load or measurement: it reads a source into a workspace, reports progress, and can be aborted.

import type { Limit } from '../base/limits.js';
import type { MeasureOptions, Progress } from '../base/types.js';
import { Input } from '../input/input.js';
import type { ArenaExports, Instance } from '../wasm/instance.js';
import type { Kernels } from '../wasm/kernels.js';
import type { WasmModule } from '../wasm/module.js';
import { abortable, throwIfAborted } from './abort.js';
import { pauseIfDue, pausesByTimer } from './pause.js';
import { type Phases, SLICE, type Steps } from './steps.js';
import { type Place, TaskQueue } from './turns.js';
import { runInSlices, runNow, type Work } from './work.js';

/** For `refuseOptions`: a task reads all of its source. */
export const WHOLE_SOURCE = { start: 0, end: undefined };

/** So much of a source is read before its task asks for a turn. */
const READ_AHEAD = 4 * SLICE;

/** A task on no more bytes than this is short: it takes milliseconds, and never waits for a timer. */
const SHORT_BYTES = 65_536;

/** About so many chunks, however small, take as long to read as a slice does to run. */
const CHUNKS_PER_SLICE = 256;

/** For sources in memory and Blobs. */
const wholeSources = /* @__PURE__ */ new TaskQueue(8);
/** Their tasks mostly wait for bytes, and the bytes may be the work of a task in another queue. */
const flowingSources = /* @__PURE__ */ new TaskQueue(32);
/** Where long tasks wait for timers, short ones do not wait for them. */
const shortSources = /* @__PURE__ */ new TaskQueue(8);

function avoidsTimers(input: Input): boolean {
  return Math.max(input.total ?? input.received, input.chunkCount) <= SHORT_BYTES && pausesByTimer();
}

function queueFor(input: Input): TaskQueue {
  if (avoidsTimers(input)) return shortSources;
  return input.ended || input.total !== undefined ? wholeSources : flowingSources;
}

function pause(input: Input, fraction: number): Promise<void> | undefined {
  return avoidsTimers(input) ? undefined : pauseIfDue(fraction);
}

/** A source whose chunks are always ready would otherwise keep timers, and so an abort, waiting. */
function fill(input: Input, count: number, signal: AbortSignal | undefined): Promise<void> {
  const filled = input.fill(count, () => pause(input, 1 / CHUNKS_PER_SLICE));
  return abortable(filled, signal);
}

/** A task with a workspace, which is its own until it ends. */
export type Task<Exports extends ArenaExports = Kernels> = BareTask & { readonly machine: Instance<Exports> };

/** A task before it has a workspace, since only its source may tell which module it needs. */
export class BareTask {
  readonly #input: Input;
  readonly #options: MeasureOptions;
  readonly #place: Place;
  #giveBack: (() => void) | undefined;

  constructor(input: Input, options: MeasureOptions, place: Place) {
    this.#input = input;
    this.#options = options;
    this.#place = place;
  }

  /** The source's length, where it is known beforehand. */
  get total(): number | undefined {
    return this.#input.total;
  }

  /** Takes a workspace. Call it once. */
  in<Exports extends ArenaExports>({ workspaces }: WasmModule<Exports>): Task<Exports> {
    const machine = workspaces.take();
    this.#giveBack = () => workspaces.giveBack(machine);
    return Object.assign(this, { machine });
  }

  close(): void {
    this.#giveBack?.();
  }

  waitFor<T>(promise: Promise<T>): Promise<T> {
    return abortable(promise, this.#options.signal);
  }

  /**
   * Passes the source's next `count` bytes to `consume`, and returns their length. A piece is good until the next one is
   * read, and up to SLICE bytes come in one piece.
   */
  async read(consume: (piece: Uint8Array) => void, count = Number.POSITIVE_INFINITY): Promise<number> {
    const input = this.#input;
    let done = 0;
    while (done < count) {
      const wanted = Math.min(SLICE, count - done);
      if (!input.ended && input.queued < wanted) await fill(input, wanted, this.#options.signal);
      const piece = input.take(wanted);
      if (piece.length === 0) break;
      consume(piece);
      done += piece.length;
      await this.#endSlice(this.#readingProgress());
    }
    return done;
  }

  /** Runs work that falls between two reads, and counts as part of the reading. */
  runWhileReading(steps: Steps): Promise<void> {
    return this.#drive(steps, () => this.#readingProgress());
  }

  run<Result>(phases: Phases<Result>): Promise<Result> {
    return this.#drive(phases, (progress) => progress);
  }

  /** Runs work that belongs to no phase, and so reports nothing. */
  runQuietly<Result>(work: Work<Result>): Promise<Result> {
    return this.#drive(work, () => undefined);
  }

  /** The generator's `finally` blocks also run after an abort. */
  async #drive<Slice, Result>(
    slices: Generator<Slice, Result, void>,
    progressOf: (slice: Slice) => Progress | undefined,
  ): Promise<Result> {
    try {
      for (let slice = slices.next(); ; slice = slices.next()) {
        if (slice.done) return slice.value;
        await this.#endSlice(progressOf(slice.value));
      }
    } finally {
      slices.return(undefined as never);
    }
  }

  #readingProgress(): Progress {
    const { taken, total } = this.#input;
    return { phase: 'reading', done: taken, ...(total !== undefined && { total }) };
  }

  async #endSlice(progress: Progress | undefined): Promise<void> {
    const { onProgress, signal } = this.#options;
    throwIfAborted(signal);
    if (progress) onProgress?.(progress);
    this.#place.advance();
    await pause(this.#input, 1);
    throwIfAborted(signal);
  }
}

/** Bytes in memory are copied before this returns. Whatever happens, the source and the workspace are let go. */
export async function runTask<Result>(
  source: unknown,
  limit: Limit,
  options: MeasureOptions,
  work: (task: BareTask) => Promise<Result>,
): Promise<Result> {
  const input = new Input(source, limit);
  let place: Place | undefined;
  let task: BareTask | undefined;
  try {
    await fill(input, READ_AHEAD, options.signal);
    place = queueFor(input).join();
    await abortable(place.turn, options.signal);
    throwIfAborted(options.signal);
    task = new BareTask(input, options, place);
    return await work(task);
  } finally {
    input.close();
    task?.close();
    place?.leave();
  }
}

/** Runs work on a text of `length` bytes, which is at hand. The work takes its workspace itself, once it has a turn. */
export async function runInTurn<Result>(work: Work<Result>, length: number, signal?: AbortSignal): Promise<Result> {
  throwIfAborted(signal);
  if (length <= SHORT_BYTES) return pausesByTimer() ? runNow(work) : runInSlices(work, signal);
  const place = wholeSources.join();
  try {
    await abortable(place.turn, signal);
    return await runInSlices(work, signal, place.advance);
  } finally {
    place.leave();
  }
}
