// `phrases`: the LZ77 family of parses, whose phrases copy from a position and not from an earlier factor.

import { parsePhrases } from '../backends/phrases.js';
import { describe, LzsliceError } from '../base/errors.js';
import { checkLimit, PHRASES_LIMIT } from '../base/limits.js';
import { PHRASE_SCHEMES, type PhraseOptions, type Phrases } from '../base/phrases.js';
import type { Bytes, Range } from '../base/types.js';
import { isBinary, viewBytes } from '../input/bytes.js';
import { checkBaseRange } from '../input/compression.js';
import { checkChoice, checkOptions, checkRange, refuseOptions } from '../input/options.js';
import type { TextIndex } from './text-index.js';

type Readable = Pick<TextIndex, 'length'> & { extract(start: number, end: number): Uint8Array };

/** An index is known by its shape, so that a page that parses only plain bytes loads no backend. */
function readable(text: TextIndex | Bytes): Readable {
  if (typeof text === 'string' || isBinary(text)) {
    const bytes = viewBytes(text);
    return { length: bytes.length, extract: (start, end) => bytes.subarray(start, end) };
  }
  if (typeof text?.extract === 'function' && typeof text.dispose === 'function' && text.extract(0, 0).length === 0) {
    return text;
  }
  throw new LzsliceError('INVALID_INPUT', `expected an index, a string, a buffer or a view, found ${describe(text)}`);
}

/** The greedy parse of a range into copies, in linear time. The scheme defaults to `'lz77'`. */
export function phrases(text: TextIndex | Bytes, start?: number, end?: number, options?: PhraseOptions): Phrases {
  const source = readable(text);
  const range = checkRange(source.length, start, end);
  refuseOptions(options, { ...range });
  const given = checkOptions(options);
  const scheme = checkChoice('scheme', given.scheme, PHRASE_SCHEMES, 'lz77');
  const hasBase = given.base !== undefined || scheme === 'relative';
  const base = hasBase ? checkBaseRange(source.length, given.base as Range) : { start: 0, end: 0 };
  if (range.start === range.end) return { count: 0, lengths: new Uint32Array(0), sources: new Float64Array(0) };
  checkLimit(range.end - range.start + (base.end - base.start), PHRASES_LIMIT);
  return parsePhrases((piece) => source.extract(piece.start, piece.end), { ...range, scheme, base });
}
