// What `diff` hands to its work.
//
// The work comes by `import()`, and imports next to nothing of the rest of the library. A bundler gives each file that
// the two share a chunk of its own, which even a page that never calls `diff` would pay for.

import type { Range } from '../base/types.js';
import type { Version } from '../grammar/version.js';
import type { commonBytes, commonInStore, nextPieces, Piece } from '../search/common.js';
import type { findLineStart } from '../search/counts.js';
import type { pauseIfDue } from '../task/pause.js';
import type { runInTurn } from '../task/task.js';

export interface Text {
  /** The bytes, the block of an index, or an `AsyncText`. */
  readonly source: object;
  readonly length: number;
  /** The range is not empty. */
  read(range: Range, signal: AbortSignal | undefined): Piece | Promise<Piece>;
}

/** The functions that it would otherwise import. */
export interface Library {
  commonBytes: typeof commonBytes;
  commonInStore: typeof commonInStore;
  findLineStart: typeof findLineStart;
  nextPieces: typeof nextPieces;
  pauseIfDue: typeof pauseIfDue;
  runInTurn: typeof runInTurn;
}

export interface Request {
  a: Text;
  b: Text;
  /** The two as versions of one store, if they are. */
  versions: [Version, Version] | undefined;
  unit: 'line' | 'byte';
  signal: AbortSignal | undefined;
  library: Library;
}
