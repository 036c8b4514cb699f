// A common subsequence of the tokens of two texts. It is a longest one for as long as its credit of steps lasts. Each
// byte adds to the credit, and without any a token still takes O(1) amortized steps, so the time is near linear.

import { Bytes, List } from '../../base/memory/list';
import { Span, unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Bisector } from './bisect';
import { Tokens, Unit } from './tokens';

const CREDIT_PER_BYTE: i32 = 4;

/** The steps of one slice, and the most that one split is allowed. */
const SLICE: i32 = 1 << 22;

/** Bytes that are equal: from `first` on in the first text, and from `second` on in the second. */
@unmanaged
class Match {
  first: u32;
  second: u32;
  length: u32;
}

/** What is left to align: the items [left, right) of the first text, and [top, bottom) of the second. */
@unmanaged
class Box {
  left: u32;
  right: u32;
  top: u32;
  bottom: u32;
}

@unmanaged
export class Alignment {
  /** `Match` records, in order. */
  readonly matches: Bytes = new Bytes(0);
  /** The steps that are left, which may be negative. */
  credit: i32;
  private readonly tokens: Tokens;
  /** The items are the tokens that both texts have, since no other can match. By item: its token, and its number. */
  private readonly places: Span<u32>;
  private readonly items: Span<u32>;
  /** The next one is last. */
  private readonly boxes: List<Box> = new List<Box>(16);
  private bisector: Bisector = unset<Bisector>();
  private isNumbered: bool = false;

  constructor(
    content: Bytes,
    private readonly firstSize: u32,
    private readonly unit: Unit,
    credit: i32,
  ) {
    const tokens = new Tokens(content, firstSize, unit);
    this.tokens = tokens;
    this.credit = credit + CREDIT_PER_BYTE * content.size;
    this.places = Span.allocate<u32>(tokens.count);
    this.items = Span.allocate<u32>(tokens.count);
  }

  advance(): bool {
    if (!this.isNumbered) {
      this.isNumbered = this.tokens.advance();
      if (!this.isNumbered) return false;
      const middle = this.listItems(0, this.tokens.firstCount, 0);
      const count = this.listItems(this.tokens.firstCount, this.tokens.count, middle);
      this.bisector = new Bisector(count);
      this.push(0, middle, middle, count);
    }
    for (const stop = this.credit - SLICE; this.boxes.count > 0 && this.credit > stop;) {
      const box = this.boxes.pop();
      this.align(box.left, box.right, box.top, box.bottom);
    }
    return this.boxes.count === 0;
  }

  /** Adds the items among some tokens to the first `count`, and returns the new count. */
  private listItems(token: u32, end: u32, count: u32): u32 {
    for (; token < end; token++) {
      const number = this.tokens.numbers[token];
      this.places[count] = token;
      this.items[count] = number;
      count += u32(this.tokens.isShared[number]);
    }
    return count;
  }

  private align(left: u32, right: u32, top: u32, bottom: u32): void {
    const items = this.items;
    while (left < right && top < bottom && items[left] === items[top]) this.match(left++, top++);
    let shared: u32 = 0;
    while (shared < min(right - left, bottom - top) && items[right - shared - 1] === items[bottom - shared - 1])
      shared++;
    this.push(right - shared, right, bottom - shared, bottom);
    right -= shared;
    bottom -= shared;
    if (left === right || top === bottom) return;
    const bisector = this.bisector;
    const first = Span.at<u32>(items.address(left));
    const second = Span.at<u32>(items.address(top));
    // The halves need credit too.
    const isAlike = bisector.split(first, right - left, second, bottom - top, min(this.credit / 4, SLICE));
    this.credit -= bisector.steps;
    // Any two texts have many bytes in common by chance, which are not worth listing.
    if (!isAlike && this.unit === Unit.Byte) return;
    this.push(left + bisector.x, right, top + bisector.y, bottom);
    this.push(left, left + bisector.x, top, top + bisector.y);
  }

  private push(left: u32, right: u32, top: u32, bottom: u32): void {
    if (left === right || top === bottom) return;
    const box = this.boxes.push();
    box.left = left;
    box.right = right;
    box.top = top;
    box.bottom = bottom;
  }

  private match(item: u32, other: u32): void {
    countSteps(1);
    const matches = this.matches;
    const starts = this.tokens.starts;
    const first = starts[this.places[item]];
    const second = starts[this.places[other]] - this.firstSize;
    let last = changetype<Match>(matches.address + matches.size - offsetof<Match>());
    if (matches.size === 0 || last.first + last.length !== first || last.second + last.length !== second) {
      const offset = matches.extend(offsetof<Match>());
      last = changetype<Match>(matches.address + offset);
      last.first = first;
      last.second = second;
    }
    last.length = starts[this.places[item] + 1] - last.first;
  }
}

/** `content` is the first text, of `firstSize` bytes, and then the second. It has at most 32 MiB. */
export function alignOpen(content: Bytes, firstSize: u32, unit: Unit, credit: i32): Alignment {
  return new Alignment(content, firstSize, unit, credit);
}

/** Runs a slice, and returns whether it was the last. */
export function alignAdvance(alignment: Alignment): bool {
  return alignment.advance();
}
