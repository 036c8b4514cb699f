// Cuts two texts into tokens, and numbers those so that equal numbers mean equal bytes. It takes linear time.

import { Mark } from '../../backends/grammar/marks';
import { leafPrint } from '../../backends/grammar/store/prints';
import { pair, reduce } from '../../base/bits';
import { allocateZeroed } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { countLineEnds, lineEndsAt } from '../../structures/matching/line-ends';

/** What a token is. A line has its line end. */
export enum Unit {
  Line,
  Byte,
  Mark,
}

/** The tokens that one slice numbers. */
const SLICE: u32 = 1 << 16;

/** A token that so many others collide with counts as new. So no text makes the table slow. */
const MOST_PROBES: u32 = 64;

@unmanaged
class Slot {
  print: u32;
  /** One more than the first token with these bytes, or 0 if the slot is free. */
  token: u32;
}

/** Adds to the first `count` starts those after each line end up to `end`. Returns the new count, and writes two more. */
function cutLines(text: usize, end: u32, starts: Span<u32>, count: u32): u32 {
  for (let at = starts[count]; at < end; at += 64) {
    const low = lineEndsAt(text + at) | (lineEndsAt(text + at + 16) << 16);
    let ends = pair(lineEndsAt(text + at + 32) | (lineEndsAt(text + at + 48) << 16), low);
    if (end - at < 64) ends &= (u64(1) << u64(end - at)) - 1;
    // Most blocks have at most two, and so need no branch that is hard to predict.
    let next = count;
    count += u32(popcnt(ends));
    do {
      starts[++next] = at + u32(ctz(ends)) + 1;
      ends &= ends - 1;
      starts[++next] = at + u32(ctz(ends)) + 1;
      ends &= ends - 1;
    } while (ends !== 0);
  }
  return count;
}

@unmanaged
export class Tokens {
  count: u32 = 0;
  /** The tokens of the first text, which come first. */
  readonly firstCount: u32;
  /** By token, and one more: where it starts in the content. */
  readonly starts: Span<u32>;
  /** By token: the first one with its bytes. */
  readonly numbers: Span<u32>;
  /** By number: whether both texts have it. */
  readonly isShared: Span<bool>;
  private readonly slots: Records<Slot>;
  private readonly slotCount: u32;
  private numbered: u32 = 0;

  /** `content` is the first text, of `firstSize` bytes, and then the second. */
  constructor(
    private readonly content: Bytes,
    firstSize: u32,
    unit: Unit,
  ) {
    const width: u32 = unit === Unit.Mark ? offsetof<Mark>() : 1;
    const most = unit === Unit.Line ? countLineEnds(content.address, content.size) + 2 : content.size / width;
    const slotCount = 2 * (unit === Unit.Byte ? min<u32>(most, 256) : most);
    this.slotCount = slotCount;
    this.slots = Records.at<Slot>(allocateZeroed((slotCount + MOST_PROBES) * offsetof<Slot>()));
    this.starts = Span.allocate<u32>(most + 3);
    this.numbers = Span.allocate<u32>(most);
    this.isShared = Span.zeroed<bool>(most);
    this.starts[0] = 0;
    this.cut(firstSize, unit, width);
    this.firstCount = this.count;
    this.cut(content.size, unit, width);
  }

  /** Numbers a slice of the tokens, and returns whether it was the last. */
  advance(): bool {
    let token = this.numbered;
    for (const end = min(token + SLICE, this.count); token < end;) {
      const number = this.numberOf(token);
      if (number < this.firstCount && token >= this.firstCount) token = this.numberCopies(token, number);
      else this.numbers[token++] = number;
    }
    this.numbered = token;
    return token === this.count;
  }

  /** Adds the tokens up to `end` of the content. */
  private cut(end: u32, unit: Unit, width: u32): void {
    const starts = this.starts;
    let count = this.count;
    if (unit === Unit.Line) count = cutLines(this.content.address, end, starts, count);
    for (; starts[count] < end; count++) starts[count + 1] = unit === Unit.Line ? end : starts[count] + width;
    this.count = count;
  }

  /**
   * Numbers a token of the second text as its twin in the first, and likewise those after it for as long as the two go on
   * alike, which spares hashing them. Returns the next token.
   */
  private numberCopies(token: u32, twin: u32): u32 {
    const starts = this.starts;
    const numbers = this.numbers;
    const text = this.content.address;
    const limit = min(starts[this.firstCount] - starts[twin], starts[min(token + SLICE, this.count)] - starts[token]);
    const distance = starts[token] - starts[twin];
    const end = starts[token] + commonPrefix(text + starts[twin], text + starts[token], limit);
    do {
      numbers[token++] = numbers[twin];
      this.isShared[numbers[twin++]] = true;
    } while (starts[token] < end && starts[token + 1] <= end && starts[token + 1] === starts[twin + 1] + distance);
    return token;
  }

  private numberOf(token: u32): u32 {
    const starts = this.starts;
    const text = this.content.address;
    const length = starts[token + 1] - starts[token];
    const print = inline.always(leafPrint(text + starts[token], length));
    for (let i = reduce(print, this.slotCount), end = i + MOST_PROBES; i < end; i++) {
      countSteps(1);
      const slot = this.slots[i];
      if (slot.token === 0) {
        slot.print = print;
        slot.token = token + 1;
        break;
      }
      const other = slot.token - 1;
      if (slot.print !== print || starts[other + 1] - starts[other] !== length) continue;
      if (commonPrefix(text + starts[other], text + starts[token], length) === length) return other;
    }
    return token;
  }
}
