// `factorize` and `compress` for a whole input, by a scan.

import { checkLimit, PLAIN_TEXT_LIMIT } from '../base/limits.js';
import type { Bytes, CompressOptions, Scheme, SchemeOptions } from '../base/types.js';
import { viewBytes } from '../input/bytes.js';
import { checkFormat, viewBase } from '../input/compression.js';
import { checkOptions, refuseOptions } from '../input/options.js';
import { checkQuery, type Query } from '../input/queries.js';
import { factorArrays } from '../wasm/queries.js';
import { bareText } from '../wasm/scanner.js';
import { plainFrame } from '../zstd/write-plain.js';
import { compressFactors } from './compress-factors.js';
import { type Factorization, newFactorization } from './factorization.js';

function scanAll(text: Uint8Array, options: SchemeOptions | undefined, defaultScheme: Scheme): Query {
  checkLimit(text.length, PLAIN_TEXT_LIMIT);
  refuseOptions(options, { start: 0, end: undefined, dictionary: false });
  const { scheme } = checkOptions(options);
  return checkQuery({ start: 0, end: text.length }, { scheme, strategy: 'scan' }, defaultScheme);
}

/** The factors of a whole input. The scheme defaults to `'lz78'`. */
export function factorize(input: Bytes, options?: SchemeOptions): Factorization {
  const text = viewBytes(input);
  const query = scanAll(text, options, 'lz78');
  return newFactorization(query.scheme, factorArrays(bareText(text), query));
}

/** A whole input as bytes for `decompress`. The scheme defaults to `'lzd'`. */
export function compress(input: Bytes, options?: CompressOptions): Uint8Array<ArrayBuffer> {
  const text = viewBytes(input);
  const query = scanAll(text, options, 'lzd');
  if (checkFormat(options) === 'lzslice') return compressFactors(bareText(text), query, () => text);
  const base = viewBase(options?.base);
  checkLimit(base.length + text.length, PLAIN_TEXT_LIMIT);
  return plainFrame(text, base, options?.checksum);
}
