// What a search needs of a text, wherever that lies.

import type { Scanner } from '../scanner.js';

/** Why a scan cannot go on: the text has ended, or it must start afresh at `resume`. */
export interface Stop {
  resume?: number;
  /** The document has been replaced before any of its lines was selected, and its successor is searched instead. */
  isSuccessor?: boolean;
}

export const END: Stop = {};

export interface Text {
  /** Where its search starts. */
  readonly start: number;
  /** Of the line that holds `start`. */
  firstNumber(): number | Promise<number>;
  /** Takes the scanner on from its position, for at most a slice. */
  advance(scanner: Scanner): Promise<Stop | undefined>;
  /** Bytes that the scanner has passed. They must not be changed. */
  read(start: number, end: number): Uint8Array | Promise<Uint8Array>;
  /** Lets go of all but the open line and so many before it. Returns the first position that can still be read. */
  keep?(lines: number, scanner: Scanner): number;
}
