// The phrases of a slice, whatever is behind it.

import { checkLimit, PHRASES_LIMIT } from '../../base/limits.js';
import { type PhraseScheme, type Phrases, phrases, type Range } from '../../index.js';
import { collect } from '../io/pieces.js';
import type { Slice } from './slice.js';

export interface Phrased {
  scheme: PhraseScheme;
  /** Their sources count from the start of the whole text. */
  phrases: Phrases;
  range: Range;
  /** The query's time, without that of reading the input. */
  milliseconds: number;
  /** A few bytes, by offsets from the start of the range. */
  read(from: number, to: number): Uint8Array;
}

/** `baseStart` is where the base that the slice was opened with lies in the text. */
export async function phrasesOf(slice: Slice, scheme: PhraseScheme, baseStart = 0): Promise<Phrased> {
  checkLimit(slice.length ?? 0, PHRASES_LIMIT);
  const base = await slice.readBase();
  async function* both(): AsyncGenerator<Uint8Array> {
    yield base;
    yield* slice.extract();
  }
  const text = await collect(both(), PHRASES_LIMIT);
  const began = performance.now();
  const found = phrases(text, base.length, text.length, { scheme, base: { start: 0, end: base.length } });
  const milliseconds = performance.now() - began;
  const shift = slice.start - base.length;
  const sources = found.sources.map((source) =>
    source < 0 ? source : source + (source < base.length ? baseStart : shift),
  );
  return {
    scheme,
    phrases: { ...found, sources },
    range: { start: slice.start, end: shift + text.length },
    milliseconds,
    read: (from, to) => text.subarray(base.length + from, base.length + to),
  };
}
