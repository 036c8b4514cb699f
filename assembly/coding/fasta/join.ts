// Gives bases their case again and wraps them into lines, in O(1) steps for each byte that is read or written.

import { ensure } from '../../base/host';
import { Bytes } from '../../base/memory/list';
import { blankOfLetter, CASE_BLOCK, isCapital, LayoutReader, LINE_FEED, put, SMALL, SPACE, TIMES } from './layout';

/** The complements of the letters from A on, by the IUPAC codes. The other letters are their own. */
const COMPLEMENTS = 'TVGHEFCDIJMLKNOPQYSAABWXRZ';

function complementOf(byte: u32): u32 {
  if (!isCapital(byte & ~SMALL)) return byte;
  return u32(load<u16>(changetype<usize>(COMPLEMENTS) + 2 * ((byte & 31) - 1))) | (byte & SMALL);
}

@unmanaged
export class Joiner {
  private readonly cases: LayoutReader = new LayoutReader();
  private readonly wrapping: LayoutReader = new LayoutReader();
  /** The bases that are in the output. */
  private taken: u32 = 0;
  /** Of the open stretch: the lines still to end, their width, and what the first of them still lacks. */
  private lines: u64 = 0;
  private width: u64 = 0;
  private lacking: u64 = 0;
  /** Where the letters of its blanks start in the wrapping. They end at the reader's position. */
  private letters: u32 = 0;

  constructor(
    private readonly bases: Bytes,
    private readonly output: Bytes,
  ) {}

  begin(wrapping: Bytes): void {
    this.wrapping.open(wrapping);
    this.lines = 0;
    this.taken = this.bases.size;
  }

  /** The cases start `offset` bases before the first of these. */
  take(text: Bytes, offset: u32, reverses: bool): void {
    const cases = this.cases;
    cases.open(text);
    const size = i64(this.bases.size);
    for (let block = -i64(offset); block < size; block += CASE_BLOCK) {
      const blockEnd = block + CASE_BLOCK;
      for (let at = block; !cases.takes(LINE_FEED) && at < size;) {
        const start = at + i64(cases.number());
        at = cases.takes(SPACE) ? start + i64(cases.number()) : blockEnd;
        ensure(start <= at && at <= blockEnd);
        cases.takes(SPACE);
        this.makeSmall(max(start, 0), min(at, size));
      }
    }
    if (reverses) this.reverse();
    this.taken = 0;
  }

  run(enough: u32): bool {
    const output = this.output;
    const wrapping = this.wrapping;
    while (output.size < enough) {
      const left = this.bases.size - this.taken;
      if (this.lines === 0 && !this.openStretch()) {
        ensure(left === 0);
        return true;
      }
      const count = u32(min<u64>(this.lacking, left));
      output.append(this.bases.address + this.taken, count);
      this.taken += count;
      this.lacking -= count;
      if (this.lacking > 0) return true;
      for (let at = this.letters; at < wrapping.position; at++) {
        put(output, blankOfLetter(load<u8>(wrapping.text.address + at)));
      }
      this.lacking = this.width;
      this.lines--;
    }
    return false;
  }

  private openStretch(): bool {
    const wrapping = this.wrapping;
    wrapping.takes(SPACE);
    if (wrapping.next === LINE_FEED) return false;
    const first = wrapping.number();
    const repeats = wrapping.takes(TIMES);
    this.lines = repeats ? first : 1;
    this.lacking = this.width = repeats ? wrapping.number() : first;
    this.letters = wrapping.position;
    while (blankOfLetter(wrapping.next) !== 0) wrapping.position++;
    ensure(this.lines > 0 && (this.width > 0 || wrapping.position > this.letters));
    return true;
  }

  private makeSmall(start: i64, end: i64): void {
    for (let at = start; at < end; at++) {
      const address = this.bases.address + usize(at);
      if (isCapital(load<u8>(address))) store<u8>(address, u32(load<u8>(address)) | SMALL);
    }
  }

  private reverse(): void {
    for (let front = this.bases.address, back = front + this.bases.size; front < back; front++) {
      const first = u32(load<u8>(front));
      store<u8>(front, complementOf(load<u8>(--back)));
      store<u8>(back, complementOf(first));
    }
  }
}

export function joinerOpen(bases: Bytes, output: Bytes): Joiner {
  return new Joiner(bases, output);
}

/** Starts a record, which has no bases yet. */
export function joinBegin(joiner: Joiner, wrapping: Bytes): void {
  joiner.begin(wrapping);
}

/** Takes the bases that its record now holds, with the lines of case that cover them. It may reverse and complement them. */
export function joinBases(joiner: Joiner, cases: Bytes, offset: u32, reverses: bool): void {
  joiner.take(cases, offset, reverses);
}

/** Adds to the output until it has `enough` bytes. Returns true if it stops earlier, since its bases are used up. */
export function joinLines(joiner: Joiner, enough: u32): bool {
  return joiner.run(enough);
}
