// Checks the options that all ways to compress and to decompress share.

import { describe, LzsliceError } from '../base/errors.js';
import type { CompressedFormat, DecompressOptions, Range } from '../base/types.js';
import { isBinary, viewBytes } from './bytes.js';
import { checkChoice, checkOffset, checkOptions, refuseOptions } from './options.js';

interface FormatOptions {
  format?: CompressedFormat | undefined;
  base?: unknown;
  checksum?: boolean | undefined;
}

/** Also checks `checksum`, and that zstd's options come with that format. The first of `formats` is the default. */
export function checkFormat(
  options: FormatOptions | undefined,
  formats: readonly [CompressedFormat, ...CompressedFormat[]] = ['lzslice', 'zstd'],
): CompressedFormat {
  const { format, base, checksum } = checkOptions(options);
  const checked = checkChoice('format', format, formats, formats[0]);
  checkChoice('checksum', checksum, [true, false], true);
  if (checked === 'zstd' || (base === undefined && checksum === undefined)) return checked;
  const problem =
    base === undefined
      ? 'checksum needs the format "zstd": the format "lzslice" always has one'
      : 'a base needs the format "zstd"';
  throw new LzsliceError('INVALID_OPTION', problem);
}

function invalidBase(expected: string, base: unknown): LzsliceError {
  return new LzsliceError('INVALID_OPTION', `base must be ${expected}, found ${describe(base)}`);
}

/** A base that is given as a range of a text of this length. */
export function checkBaseRange(length: number, base: Range): Range {
  if (typeof base !== 'object' || base === null || Array.isArray(base) || isBinary(base)) {
    throw invalidBase('a range of the index, as { start, end }', base);
  }
  const start = checkOffset('base.start', base.start, 0, length);
  return { start, end: checkOffset('base.end', base.end, start, length) };
}

/** The bytes of a base that is given as such. No base is an empty one. */
export function viewBase(base: unknown): Uint8Array {
  if (base === undefined) return new Uint8Array(0);
  if (typeof base === 'string' || isBinary(base)) return viewBytes(base);
  throw invalidBase('a string, a buffer or a view', base);
}

/** Returns the base. `Allowance` checks `maxLength`. */
export function checkDecompress(options: DecompressOptions | undefined): Uint8Array {
  refuseOptions(options, { start: 0, end: undefined, dictionary: false, encoding: undefined });
  return viewBase(options?.base);
}
