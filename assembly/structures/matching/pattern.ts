// Finds a pattern of m bytes in a piece of plain text, in steps linear in the piece, whatever either holds.
//
// Four of the pattern's bytes are compared at 16 positions at once, and a position that passes is compared in full. A
// comparison that gets far is not repeated: the pattern then shifts as in Knuth, Morris and Pratt. The table for that
// is filled only as far as comparisons have got, so O(m) steps go into it at most, and for most patterns hardly any.

import { Bytes } from '../../base/memory/list';
import { isSet, Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { Matches } from './matches';

/** Fewer matched bytes than this are not worth remembering, since comparing them again is one step. */
const WORTH_KEEPING: u32 = 16;

/** Copies bytes with their ASCII letters in lower case, and up to 15 bytes more. */
function foldCase(target: usize, source: usize, size: u32): void {
  for (let done: u32 = 0; done < size; done += 16) {
    countSteps(1);
    const bytes = v128.load(source + done);
    const isCapital = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(65)), i8x16.splat(26));
    v128.store(target + done, v128.or(bytes, v128.and(isCapital, i8x16.splat(32))));
  }
}

@unmanaged
export class Pattern {
  /** Where the first byte is that differs from byte 0, or else the last. A run in the text then passes no position. */
  private readonly contrast: u32;
  /** By a prefix's length, that of its longest border: a shorter prefix that it also ends with. */
  private borders: Span<u32> = unset<Span<u32>>();
  private bordersKnown: u32 = 1;

  /** A copy of the latest piece in lower case, if the case is ignored. */
  private folded: Bytes | null = null;

  /** `length` is positive. If the case is ignored, the bytes are in lower case. */
  constructor(
    readonly bytes: Span<u8>,
    readonly length: u32,
    readonly ignoresCase: bool = false,
  ) {
    if (ignoresCase) this.folded = new Bytes(0);
    this.contrast = min(1 + commonPrefix(bytes.address(), bytes.address(1), length - 1), length - 1);
  }

  /** Adds the matches within the `size` bytes at `text`, whose first byte has the position `origin`. */
  scan(text: usize, size: u32, origin: u32, matches: Matches): void {
    const length = this.length;
    if (size < length) return;
    const folded = this.folded;
    if (folded !== null) {
      folded.size = 0;
      folded.extend(size);
      foldCase(folded.address, text, size);
      text = folded.address;
    }
    const last = size - length;
    for (let at: u32 = 0, matched: u32 = 0; at <= last;) {
      if (matched < WORTH_KEEPING) {
        at = this.nextCandidate(text, at, last);
        if (at > last) return;
        matched = 0;
      }
      matched += commonPrefix(text + at + matched, this.bytes.address(matched), length - matched);
      if (matched < length && matched < WORTH_KEEPING) {
        at++;
        continue;
      }
      const period = matched - this.border(matched);
      if (matched === length) {
        // As long as the text keeps the pattern's period, there is one more match for each period.
        const after = text + at + length;
        const more = commonPrefix(after, after - period, last - at) / period;
        matches.add(origin + at);
        matches.repeat(matches.count - 1, more, period);
        if (matches.isComplete) return;
        at += more * period;
      }
      at += period;
      matched -= period;
    }
  }

  /** The first offset from `at` on where the four bytes agree, or one past `last`. */
  @inline private nextCandidate(text: usize, at: u32, last: u32): u32 {
    const contrast = this.contrast;
    const middle = this.length / 2;
    const end = this.length - 1;
    const firstByte = v128.load8_splat(this.bytes.address());
    const contrastByte = v128.load8_splat(this.bytes.address(contrast));
    const middleByte = v128.load8_splat(this.bytes.address(middle));
    const endByte = v128.load8_splat(this.bytes.address(end));
    for (; at <= last; at += 16) {
      countSteps(1);
      const here = text + at;
      const front = v128.and(i8x16.eq(v128.load(here), firstByte), i8x16.eq(v128.load(here + contrast), contrastByte));
      const back = v128.and(i8x16.eq(v128.load(here + middle), middleByte), i8x16.eq(v128.load(here + end), endByte));
      const agreeing = i8x16.bitmask(v128.and(front, back));
      if (agreeing !== 0) return at + u32(ctz(agreeing));
    }
    return at;
  }

  @inline private border(prefix: u32): u32 {
    if (prefix > this.bordersKnown || !isSet(this.borders)) this.findBorders(prefix);
    return this.borders[prefix];
  }

  private findBorders(prefix: u32): void {
    if (!isSet(this.borders)) {
      this.borders = Span.allocate<u32>(u64(this.length) + 1);
      this.borders[1] = 0;
    }
    const bytes = this.bytes;
    const borders = this.borders;
    countSteps(prefix - this.bordersKnown);
    for (let known = this.bordersKnown, border = borders[known]; known < prefix; known++) {
      while (border > 0 && bytes[border] !== bytes[known]) border = borders[border];
      border += u32(bytes[border] === bytes[known]);
      borders[known + 1] = border;
    }
    this.bordersKnown = prefix;
  }
}

export function patternOpen(bytes: Bytes, ignoresCase: bool): Pattern {
  if (ignoresCase) foldCase(bytes.address, bytes.address, bytes.size);
  return new Pattern(Span.at<u8>(bytes.address), bytes.size, ignoresCase);
}
