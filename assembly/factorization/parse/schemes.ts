// The schemes, each written once over a `Dictionary`.

import { Dictionary } from '../dictionary/dictionary';
import { bytePart, Factors } from '../factors';
import { growsByBytes, Scheme } from '../scheme';

/** Adds the `length` bytes before `end` as an entry, unless they can never fit again. */
function enter<D extends Dictionary>(
  dictionary: D,
  factors: Factors,
  entry: u32,
  end: u32,
  length: u32,
  left: i32,
): void {
  if (length <= factors.end - end) dictionary.insert(entry, end - length, length, max(0, left));
}

/** Brings an empty dictionary up to date with the factors so far, in a scheme whose entries join two. */
@unmanaged
export class Handover {
  /** The factors that have been entered. */
  private count: u32 = 0;
  isDone: bool = false;

  /** `end` is where the first factor starts. */
  constructor(private end: u32) {}

  /** Enters the factors of about `bytes` more bytes. */
  advance<D extends Dictionary>(dictionary: D, factors: Factors, bytes: u32): void {
    for (const start = this.end; this.count < factors.count && this.end - start < bytes;) {
      this.end += factors.lengths[this.count++];
      const entry = this.count - u32(factors.scheme === Scheme.Lzmw);
      if (entry > 0)
        enter<D>(dictionary, factors, entry, this.end, factors.entryLength(entry), factors.left[entry - 1]);
    }
    this.isDone = this.count === factors.count;
  }
}

/**
 * A factor of LZ78 or of LZW. Both enter the longest match and the byte after it. LZ78 takes that byte into the factor,
 * and LZW leaves it to the next, which can so be the entry that has just been made.
 */
export function lz78Factor<D extends Dictionary>(dictionary: D, factors: Factors): void {
  const start = factors.position;
  const overlap = factors.overlap;
  const taken = 1 - overlap;
  // Leaving room for the byte makes a last factor of LZ78 that equals an earlier one repeat that one's parts.
  const left = dictionary.longestMatch(start, factors.remaining - taken);
  const length = max<u32>(1, dictionary.matchLength + taken);
  factors.push(left, bytePart(dictionary.byteAt(start + length - 1)), length);
  if (length + overlap <= factors.remaining) dictionary.insert(factors.count, start, length + overlap, left);
}

export function lz78<D extends Dictionary>(dictionary: D, factors: Factors): void {
  while (factors.running) lz78Factor<D>(dictionary, factors);
}

/** The two variants differ only where no factor matches at the start: `left` is then a byte, or empty. */
export function lzd<D extends Dictionary>(dictionary: D, factors: Factors): void {
  while (factors.running) {
    const start = factors.position;
    let left = i32(dictionary.longestMatch(start, factors.remaining));
    let length = dictionary.matchLength;
    if (left === 0 && factors.scheme === Scheme.LzdClassic) {
      left = bytePart(dictionary.byteAt(start));
      length = 1;
    }
    let right = 0;
    if (length < factors.remaining) {
      if (left !== 0) right = dictionary.longestMatch(start + length, factors.remaining - length);
      if (right !== 0) length += dictionary.matchLength;
      else right = bytePart(dictionary.byteAt(start + length++));
    }
    factors.push(left, right, length);
    const entry = factors.count;
    inline.always(enter<D>(dictionary, factors, entry, start + length, length, left));
  }
}

export function lzmw<D extends Dictionary>(dictionary: D, factors: Factors): void {
  while (factors.running) {
    const pair = dictionary.longestMatch(factors.position, factors.remaining);
    if (pair !== 0) factors.push(pair, pair + 1, dictionary.matchLength);
    else factors.push(0, bytePart(dictionary.byteAt(factors.position)), 1);
    const entry = factors.count - 1;
    if (entry === 0) continue;
    const length = factors.lengths[entry - 1] + factors.lengths[entry];
    const end = factors.position;
    const left = factors.left[entry - 1];
    inline.always(enter<D>(dictionary, factors, entry, end, length, left));
  }
}

/** The schemes whose entries join two earlier ones. LZ78 and LZW have dictionaries of their own. */
export function parsePairs<D extends Dictionary>(dictionary: D, factors: Factors): void {
  if (factors.scheme === Scheme.Lzmw) lzmw<D>(dictionary, factors);
  else lzd<D>(dictionary, factors);
}

export function parseWith<D extends Dictionary>(dictionary: D, factors: Factors): void {
  if (growsByBytes(factors.scheme)) lz78<D>(dictionary, factors);
  else parsePairs<D>(dictionary, factors);
}
