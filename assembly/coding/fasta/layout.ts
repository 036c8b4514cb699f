// How a record's case and wrapping are written down, as ASCII. docs/internals/collection-format.md specifies both.
//
// The case takes a line for each block of bases, so that a read finds its own without the others. The wrapping is one
// line of stretches such as `498x60rn`: so many times so many bases, each time with the same blanks after them.

import { ensure } from '../../base/host';
import { Bytes } from '../../base/memory/list';
import { unset } from '../../base/memory/span';

export const CASE_BLOCK: u32 = 1 << 16;

export const LINE_FEED: u32 = 10;
export const RETURN: u32 = 13;
export const SPACE: u32 = 32;
export const TIMES: u32 = 120;

/** The bit by which a small letter differs from its capital. */
export const SMALL: u32 = 32;

const DIGIT_ZERO: u32 = 48;
const CAPITAL_A: u32 = 65;

/** A byte each: LF, CR, space and tab, and the letters n, r, s and t that stand for them. */
const BLANKS: u32 = 0x09_20_0d_0a;
const LETTERS: u32 = 0x74_73_72_6e;

function translate(byte: u32, from: u32, to: u32): u32 {
  while (from !== 0 && (from & 255) !== byte) {
    from >>= 8;
    to >>= 8;
  }
  return to & 255;
}

/** 0 for any other byte. */
export function letterOfBlank(byte: u32): u32 {
  return translate(byte, BLANKS, LETTERS);
}

/** 0 for any other byte. */
export function blankOfLetter(byte: u32): u32 {
  return translate(byte, LETTERS, BLANKS);
}

export function isCapital(byte: u32): bool {
  return byte - CAPITAL_A < 26;
}

export function bytesClear(text: Bytes): void {
  text.size = 0;
}

export function put(text: Bytes, byte: u32): void {
  const offset = text.extend(1);
  store<u8>(text.address + offset, byte);
}

export function putNumber(text: Bytes, number: u64): void {
  if (number >= 10) putNumber(text, number / 10);
  put(text, DIGIT_ZERO + u32(number % 10));
}

/** Reads a part of a layout, which may be forged. */
@unmanaged
export class LayoutReader {
  text: Bytes = unset<Bytes>();
  position: u32 = 0;

  open(text: Bytes): void {
    this.text = text;
    this.position = 0;
  }

  /** The text ends as its lines do. */
  get next(): u32 {
    return this.position < this.text.size ? u32(load<u8>(this.text.address + this.position)) : LINE_FEED;
  }

  /** Passes this byte if it is the next. */
  takes(byte: u32): bool {
    const isNext = this.next === byte;
    this.position += u32(isNext);
    return isNext;
  }

  number(): u64 {
    const start = this.position;
    let number: u64 = 0;
    for (; this.next - DIGIT_ZERO < 10; this.position++) number = 10 * number + (this.next - DIGIT_ZERO);
    ensure(this.position - start - 1 < 16);
    return number;
  }
}
