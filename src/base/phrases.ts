// What `phrases` takes and returns.

import type { Range } from './types.js';

export const PHRASE_SCHEMES = ['lz77', 'lz76', 'relative'] as const;

/**
 * Each phrase begins with the longest prefix of the rest of the range that it may copy.
 * - `'lz77'` copies what also starts earlier in the range, or lies wholly in the base. Failing that, it takes one byte.
 * - `'lz76'` copies the same, and takes one more byte if the range has one.
 * - `'relative'` copies only what lies wholly in the base. Failing that, it takes one byte.
 */
export type PhraseScheme = (typeof PHRASE_SCHEMES)[number];

export interface PhraseOptions {
  /** The default is `'lz77'`. */
  scheme?: PhraseScheme | undefined;
  /** Another range of the text to copy from, which may lie anywhere in it. `'relative'` needs one. */
  base?: Range | undefined;
}

export interface Phrases {
  count: number;
  lengths: Uint32Array<ArrayBuffer>;
  /** For each phrase, a position in the text from which it copies, or -1 if it copies nothing. */
  sources: Float64Array<ArrayBuffer>;
}
