// What the page asks of the worker, and what it gets back.

import type { Backend, Progress, Range, Scheme } from 'lzslice';

export const FACTORS_PER_PAGE = 1000;

/** A stretch of the text, in a form that is safe to show. */
export interface Piece {
  /**
   * - `text`, `newline`: what they say.
   * - `split`: a character that starts in this factor and ends in a later one.
   * - `escape`: a byte that is not UTF-8, or a character that is invisible or changes how others are drawn.
   * - `note`: stands for bytes that are left out, or drawn elsewhere.
   */
  kind: 'text' | 'newline' | 'split' | 'escape' | 'note';
  text: string;
}

/** A factor or one of its parts, taken alone. */
export interface Excerpt {
  /** The factor's number. Absent for a part that is a plain byte. */
  number?: number;
  length: number;
  pieces: Piece[];
}

export interface ShownFactor extends Excerpt {
  number: number;
  /** In bytes from the start of the text. */
  start: number;
  /** How it reads between its neighbours, where a character may span several factors. */
  inContext: Piece[];
  /** Those that are not empty, left first. */
  parts: Excerpt[];
}

export interface Query extends Range {
  scheme: Scheme;
}

export interface FactorPage {
  /** Counted from 0. */
  page: number;
  factors: ShownFactor[];
  /** The factors on all pages. */
  listed: number;
  /** Absent when the range has more factors than are listed. */
  compressedLength?: number;
}

/** The worker's methods. `build` comes first, once. */
export interface Methods {
  build(request: { file: Blob; backend: Backend }): Promise<{ byteLength: number }>;
  profile(request: Query & { window: number }): Uint32Array;
  factors(request: Query & { page: number }): FactorPage;
  compress(request: Query): Blob;
}

export type Argument<Name extends keyof Methods> = Parameters<Methods[Name]>[0];
export type Result<Name extends keyof Methods> = Awaited<ReturnType<Methods[Name]>>;

export interface Call {
  id: number;
  name: keyof Methods;
  argument: unknown;
}

export type Reply = { progress: Progress } | { id: number; result: unknown } | { id: number; error: string };
