// Prints the results of a search, text by text, and keeps what its exit status depends on.

import { errorCode } from '../../node/system-errors.js';
import { causeOf } from '../failure.js';
import { tell } from '../io/messages.js';
import { Output } from '../io/output.js';
import type { Original } from '../io/permissions.js';
import type { Pieces } from '../io/pieces.js';
import type { Listing, Request } from './listing.js';

async function* withSummary(pieces: Pieces, listing: Listing): AsyncGenerator<Uint8Array> {
  yield* pieces;
  listing.addSummary();
  yield* listing.take();
}

export class Printer {
  readonly request: Request;
  hasMatch = false;
  hasFailed = false;
  /** The next group of lines then follows a separator, if there is context. */
  hasLines = false;
  #isClosed = false;

  constructor(request: Request) {
    this.request = request;
  }

  /** Once nobody reads the output, the search goes on only until its status is known. */
  get isDone(): boolean {
    return this.hasMatch && (this.#isClosed || this.request.shows === 'nothing');
  }

  /** The output may be an input if nothing that is printed can be found again. */
  outputFor(originals: Original[]): Output {
    const { shows, limit } = this.request;
    return new Output({}, ...(shows === 'lines' && limit > 1 ? originals : []));
  }

  /** `pieces` are those of the search that fills `listing`. */
  async print(output: Output, listing: Listing, pieces: Pieces): Promise<void> {
    try {
      if (!this.#isClosed) await output.write(withSummary(pieces, listing));
      else for await (const _ of pieces) break;
    } catch (error) {
      if (errorCode(error) !== 'EPIPE') throw error;
      this.#isClosed = true;
    } finally {
      this.hasMatch ||= listing.count > 0;
      this.hasLines ||= listing.hasLines;
    }
  }

  /** A text that fails does not stop the others. */
  fail(error: unknown): Promise<void> {
    this.hasFailed = true;
    return tell(causeOf(error));
  }
}
