// How much the frames of one input may unpack to. A few bytes can describe gigabytes.

import { LzsliceError } from '../base/errors.js';
import { checkLimit, DEFAULT_MAX_LENGTH, type Limit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import { checkInteger } from '../input/options.js';

export class Allowance {
  /** The bytes of the frames so far. */
  spent = 0;
  readonly #maxLength: number;
  readonly #heldLimit: Limit;

  /** `maxLength` is the user's, and is checked here. */
  constructor(maxLength: unknown = DEFAULT_MAX_LENGTH, heldLimit = PLAIN_TEXT_LIMIT) {
    this.#maxLength = maxLength === Number.POSITIVE_INFINITY ? maxLength : checkInteger('maxLength', maxLength, 0);
    this.#heldLimit = heldLimit;
  }

  /** Refuses a frame of `length` bytes, for which `held` bytes must be in memory at once. `claim` opens the message. */
  check(claim: string, length: number, held: number): void {
    const total = this.spent + length;
    if (total > this.#maxLength) {
      throw new LzsliceError('TOO_LARGE', `${claim} ${total} bytes, and maxLength is ${this.#maxLength}`);
    }
    checkLimit(held, this.#heldLimit);
  }
}
