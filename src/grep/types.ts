// The public types of `lzslice/grep`.

import type { AsyncText } from '../api/async-text.js';
import type { TextIndex } from '../api/text-index.js';
import type { Bytes, LoadOptions } from '../base/types.js';
import type { Collection } from '../collection/collection.js';
import type { OnError } from '../collection/types.js';

/** An index of any backend, a pool, a document or a collection. */
export type Where = TextIndex | AsyncText | Collection;

/**
 * A literal, a RegExp, or a list of both. A line matches a list if it matches any of them, or with `all`, each. The empty
 * string matches every line. A RegExp sees U+FFFD for invalid bytes and any byte-order mark, and its `lastIndex` is
 * ignored.
 */
export type Patterns = Bytes | RegExp | readonly (Bytes | RegExp)[];

/** Which lines are selected. */
export interface GrepCountOptions extends LoadOptions {
  /** A string then folds as the flags iu do, a RegExp gains the flag i, and a buffer folds its ASCII letters. */
  ignoreCase?: boolean | undefined;
  /** Selects the lines that do not match. */
  invert?: boolean | undefined;
  /** A line must match each pattern, of at most 32. */
  all?: boolean | undefined;
  /** The most lines to select, in all documents together. */
  limit?: number | undefined;
  /** The range to search, in a collection of each document. It cuts a line that crosses one of its ends. */
  start?: number | undefined;
  /** The end of that range. */
  end?: number | undefined;
  /** In a collection: only these documents. */
  names?: string | Iterable<string> | undefined;
  /** In a collection: only the documents whose names start so. */
  prefix?: string | undefined;
  /** Is told of each part of a document that cannot be read, and the search goes on after that part. */
  onError?: OnError | undefined;
}

/** Which lines are given out. */
export interface GrepOptions extends GrepCountOptions {
  /** The lines of context before each selected line. */
  before?: number | undefined;
  /** The lines of context after each selected line. */
  after?: number | undefined;
}

/** A selected line, or a line of context. */
export interface GrepLine {
  /** Its document, if a collection is searched. */
  name?: string;
  /** From 1. It is NaN after a part of the document that could not be read. */
  number: number;
  /** The position of its first byte. */
  start: number;
  /** The position of its line end, or of the end of the text. */
  end: number;
  /** From `start` to `end`. They are the caller's own. */
  bytes: Uint8Array;
  /** True for a selected line, also with `invert`, and false for context. */
  matches: boolean;
}
