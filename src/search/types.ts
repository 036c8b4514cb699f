// The public vocabulary of matches and lines.

/** Options of `countMatches`. A match counts if it lies wholly inside the range. */
export interface MatchOptions {
  /** Where the range starts. By default, 0. */
  start?: number | undefined;
  /** Where the range ends. By default, the text's length. */
  end?: number | undefined;
  /** The most matches to count or give, from the range's start. By default, all. */
  limit?: number | undefined;
  /** Whether the ASCII letters match in either case. By default they do not. */
  ignoreCase?: boolean | undefined;
}

/** Options of `findMatches`. */
export type FindOptions = MatchOptions;

/** A line of the text. */
export interface Line {
  /** Counts from 1. */
  number: number;
  /** The position of its first byte. */
  start: number;
  /** The position of the byte 10 that ends it, or for the last line, the text's length. */
  end: number;
}
