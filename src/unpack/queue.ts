// A source whose next bytes can be looked at before they are taken.

import { concatenate } from '../input/bytes.js';
import { Input } from '../input/input.js';

const NO_LIMIT = { bytes: Number.MAX_SAFE_INTEGER, scope: 'for a source' };

const PIECE_BYTES = 256 * 1024;

export class Queue {
  readonly #input: Input;
  #held: Uint8Array<ArrayBuffer> = new Uint8Array(0);

  /** It must be closed. */
  constructor(source: unknown) {
    this.#input = new Input(source, NO_LIMIT);
  }

  /** At least `count` of the next bytes, or all that are left. It waits for no more than that. */
  async peek(count: number): Promise<Uint8Array<ArrayBuffer>> {
    const lacking = count - this.#held.length;
    if (lacking > 0) {
      await this.#input.fill(lacking);
      this.#held = concatenate([this.#held, this.#input.take(Math.max(lacking, PIECE_BYTES))]);
    }
    return this.#held;
  }

  /** For bytes that `peek` has given. */
  skip(count: number): void {
    this.#held = this.#held.subarray(count);
  }

  async *rest(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for (let piece = await this.peek(1); piece.length > 0; piece = await this.peek(1)) {
      this.skip(piece.length);
      yield piece;
    }
  }

  close(): void {
    this.#input.close();
  }
}
