// The things that an index counts before a position, and finds by their number: line ends, and UTF-16 code units.
//
// A counter has no state, and every counter has the same members. Whether a byte counts may depend on the three before
// it. Those of a text's first byte are its context: a word that has the latest lowest, and zeros where there are none.

import { countSteps } from '../../base/steps';
import { countLineEnds, findLineEnd } from './line-ends';

export const CONTEXT_BYTES: u32 = 3;

export function counter<C>(): C {
  return changetype<C>(0);
}

/** The context of what follows some bytes that have none themselves. */
export function contextAfter(text: usize, size: u32): u32 {
  let context: u32 = 0;
  for (let i = size - min(size, CONTEXT_BYTES); i < size; i++) context = (context << 8) | load<u8>(text + i);
  return context;
}

@unmanaged
export class LineEnds {
  @inline get looksBack(): bool {
    return false;
  }

  @inline count(text: usize, size: u32, _context: u32): u32 {
    return countLineEnds(text, size);
  }

  /** The offset of the one that has `before` others before it. The text has that many. */
  @inline find(text: usize, before: u32, _context: u32): u32 {
    return findLineEnd(text, before);
  }
}

/** How many bytes of its character come before the lowest byte of a word, as the Encoding Standard decodes UTF-8. */
function placeInCharacter(bytes: u32): u32 {
  let place: u32 = 0;
  let second: u32 = 0;
  for (; (bytes & 0xc0) === 0x80; bytes >>= 8, place++) second = bytes & 0xff;
  // These would begin a form that is too long, a surrogate, or a code point past the last.
  const start = ((bytes & 0xff) << 8) | second;
  const isInvalid =
    start < 0xc200 || start - 0xe000 < 0xa0 || start - 0xeda0 < 0x20 || start - 0xf000 < 0x90 || start >= 0xf490;
  return isInvalid || place >= clz(~bytes << 24) ? 0 : place;
}

/**
 * The units of the string that TextDecoder makes, which has U+FFFD for each invalid sequence. A character counts at its
 * first byte, and one of four bytes counts again at its last.
 */
@unmanaged
export class CodeUnits {
  @inline get looksBack(): bool {
    return true;
  }

  /** May load 15 bytes more than it uses. */
  count(text: usize, size: u32, context: u32): u32 {
    let count: u32 = 0;
    for (const end = text + size; text < end; countSteps(1)) {
      const ascii = min<u32>(ctz(i8x16.bitmask(v128.load(text)) | 0x10000), u32(end - text));
      if (ascii > 0) context = 0;
      else {
        context = (context << 8) | load<u8>(text++);
        count += u32(placeInCharacter(context) % 3 === 0);
      }
      count += ascii;
      text += ascii;
    }
    return count;
  }

  /** As in `LineEnds`, but the offset is that of the unit's character, which may start before the text. */
  find(text: usize, before: u32, context: u32): u32 {
    let offset: u32 = 0;
    let place: u32 = 0;
    for (; ; offset++) {
      countSteps(1);
      context = (context << 8) | load<u8>(text + offset);
      place = placeInCharacter(context);
      if (place % 3 === 0 && before-- === 0) break;
    }
    return offset - place;
  }
}
