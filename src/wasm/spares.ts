// Wasm memory never shrinks, so scratch space goes back to the system only with the whole memory. This decides when.

import type { ArenaExports, Instance } from './instance.js';

/** Scratch space up to this size is kept for the next job. */
export const KEPT_BYTES = 8 * 1024 * 1024;

/** Beyond this size it is given back at once. Between the two, after a pause, so that a burst of jobs reuses it. */
const AT_ONCE_BYTES = 128 * 1024 * 1024;
const PAUSE_MS = 1000;

export class Reclaimer {
  readonly #reclaim: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(reclaim: () => void) {
    this.#reclaim = reclaim;
  }

  /** Call after each job with the scratch space that it used. */
  used(bytes: number): void {
    if (bytes <= KEPT_BYTES) return;
    this.cancel();
    if (bytes > AT_ONCE_BYTES) this.#reclaim();
    else {
      try {
        this.#timer = setTimeout(this.#reclaim, PAUSE_MS);
        this.#timer.unref?.();
      } catch {
        // workerd has no timers outside a request.
        this.#reclaim();
      }
    }
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}

/** Idle instances. Making one is slow, and a Chromium page may have only about 125 memories. */
export class Spares<Exports extends ArenaExports> {
  readonly #create: () => Instance<Exports>;
  readonly #idle: Instance<Exports>[] = [];
  readonly #reclaimer = new Reclaimer(() => this.#idle.splice(0));

  constructor(create: () => Instance<Exports>) {
    this.#create = create;
  }

  take(): Instance<Exports> {
    const instance = this.#idle.pop() ?? this.#create();
    instance.reset();
    return instance;
  }

  giveBack(instance: Instance<Exports>): void {
    if (this.#idle.length >= 8) return;
    this.#idle.push(instance);
    this.#reclaimer.used(instance.memory.buffer.byteLength);
  }

  use<T>(job: (instance: Instance<Exports>) => T): T {
    const instance = this.take();
    try {
      return job(instance);
    } finally {
      this.giveBack(instance);
    }
  }
}
