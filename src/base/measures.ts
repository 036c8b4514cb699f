// The answer of `measure`.

/** The repetitiveness measures of a text. */
export interface Measures {
  /** n, in bytes. */
  length: number;
  /** σ: the distinct bytes. */
  alphabetSize: number;
  /** e: the edges of the CDAWG of the text and a terminator. The `'cdawg'` backend grows with it. */
  cdawgEdges: number;
  /** r: the runs in the Burrows–Wheeler transform of the text and a terminator. `'rlbwt'` grows with it. */
  bwtRuns: number;
  /** z77: the factors of greedy, self-referencing LZ77, in which a new byte is a factor of its own. */
  lz77Factors: number;
  /** z78: the factors of LZ78. */
  lz78Factors: number;
  /** δ: the greatest number of distinct substrings of some length, over that length. `'grammar'` grows with it. */
  substringComplexity: number;
}
