// Cuts two texts into tokens, and numbers those so that equal numbers mean equal bytes. It takes linear time.

import { Mark } from '../../backends/grammar/marks';
import { leafPrint } from '../../backends/grammar/store/prints';
import { reduce } from '../../base/bits';
import { allocateZeroed } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { Records, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { countLineEnds, findLineEnd } from '../../structures/matching/line-ends';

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
    this.starts = Span.allocate<u32>(most + 1);
    this.numbers = Span.allocate<u32>(most);
    this.isShared = Span.zeroed<bool>(most);
    this.cut(0, firstSize, unit, width);
    this.firstCount = this.count;
    this.cut(firstSize, content.size, unit, width);
    this.starts[this.count] = content.size;
  }

  /** Numbers a slice of the tokens, and returns whether it was the last. */
  advance(): bool {
    for (const end = min(this.numbered + SLICE, this.count); this.numbered < end; this.numbered++) {
      const token = this.numbered;
      const number = this.numberOf(token);
      this.numbers[token] = number;
      if (number < this.firstCount && token >= this.firstCount) this.isShared[number] = true;
    }
    return this.numbered === this.count;
  }

  private cut(start: u32, end: u32, unit: Unit, width: u32): void {
    const text = this.content.address;
    let lineEnds = unit === Unit.Line ? countLineEnds(text + start, end - start) : 0;
    while (start < end) {
      this.starts[this.count++] = start;
      if (unit !== Unit.Line) start += width;
      else start = lineEnds-- > 0 ? start + findLineEnd(text + start, 0) + 1 : end;
    }
  }

  private numberOf(token: u32): u32 {
    const starts = this.starts;
    const text = this.content.address;
    const length = starts[token + 1] - starts[token];
    const print = leafPrint(text + starts[token], length);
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
