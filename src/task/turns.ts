// Limits how many tasks hold a workspace at once, since a runtime allows only so many Wasm memories.

import { isWorkerd } from './pause.js';

/** A task that finishes no slice for this long is taken for lost. It may go on, but no longer counts as running. */
const PATIENCE_MS = 1000;

/** A task's place in a queue. */
export interface Place {
  turn: Promise<void>;
  /** Call after each slice. */
  advance(): void;
  /** Call once, whether or not the turn has come. */
  leave(): void;
}

/** First come, first served. A task whose stream has stalled, or whose timer was dropped, delays others but briefly. */
export class TaskQueue {
  readonly #maxRunning: number;
  /** A task is known here by the function that starts it. The value says whether it advanced since the last check. */
  readonly #running = new Map<() => void, boolean>();
  readonly #waiting = new Set<() => void>();
  /** The next check for lost tasks, while any task waits, and the function that set it. */
  #check: { timer: ReturnType<typeof setTimeout>; setBy: unknown } | undefined;

  constructor(maxRunning: number) {
    this.#maxRunning = maxRunning;
  }

  join(): Place {
    const { promise: turn, resolve: start } = Promise.withResolvers<void>();
    // In workerd, one request may not wait for another.
    if (isWorkerd()) start();
    else this.#waiting.add(start);
    this.#admit();
    return {
      turn,
      advance: () => {
        if (this.#running.has(start)) this.#running.set(start, true);
      },
      leave: () => {
        this.#waiting.delete(start);
        this.#running.delete(start);
        this.#admit();
      },
    };
  }

  #admit(): void {
    for (const start of this.#waiting) {
      if (this.#running.size >= this.#maxRunning) break;
      this.#waiting.delete(start);
      this.#running.set(start, true);
      start();
    }
    // A check that was set by other timers than today's, such as a test's fake ones, may never come.
    if (this.#check && (this.#waiting.size === 0 || this.#check.setBy !== setTimeout)) {
      clearTimeout(this.#check.timer);
      this.#check = undefined;
    }
    if (this.#waiting.size > 0) {
      this.#check ??= { timer: setTimeout(() => this.#dropLost(), PATIENCE_MS), setBy: setTimeout };
    }
  }

  #dropLost(): void {
    this.#check = undefined;
    for (const [start, advanced] of this.#running) {
      if (advanced) this.#running.set(start, false);
      else this.#running.delete(start);
    }
    this.#admit();
  }
}
