// Takes the lines of a record apart, in O(1) steps a byte: into its bases as capitals, their case, and their wrapping.

import { Bytes } from '../../base/memory/list';
import { CASE_BLOCK, isCapital, LINE_FEED, letterOfBlank, put, putNumber, RETURN, SMALL, SPACE, TIMES } from './layout';

/** It opens a header, a comment or a read of FASTQ, so none is taken for a base. */
function isMark(byte: u32): bool {
  return byte === 62 || byte === 59 || byte === 64;
}

/** Some bases and the blanks after them, `count` times. */
@unmanaged
class Stretch {
  count: u64 = 0;
  width: u64 = 0;
  /** The letters of up to four blanks, the last one in the lowest byte. */
  blanks: u32 = 0;
}

@unmanaged
export class Splitter {
  /** The line ends in the last call. CR, LF and the two together each count as one. */
  lineEnds: u32 = 0;
  /** The last byte that it has taken of this record, or 0. */
  previous: u32 = 0;
  /** The bases of the last call. */
  readonly bases: Bytes = new Bytes(0);
  readonly cases: Bytes = new Bytes(256);
  readonly wrapping: Bytes = new Bytes(256);
  /** The bases in the open block, and where in it the case last changed. */
  private inBlock: u32 = 0;
  private changed: u32 = 0;
  private small: u32 = 0;
  /** The line that is being read, and the equal ones before it that are not written yet. */
  private readonly line: Stretch = new Stretch();
  private readonly earlier: Stretch = new Stretch();

  begin(): void {
    this.cases.size = this.wrapping.size = this.previous = 0;
  }

  run(input: usize, size: u32): u32 {
    this.bases.size = 0;
    this.bases.extend(size);
    const bases = this.bases.address;
    const line = this.line;
    let count: u32 = 0;
    let at: u32 = 0;
    this.lineEnds = 0;
    for (; at < size; at++) {
      let byte = u32(load<u8>(input + at));
      if (byte - SPACE - 1 < 94 && !isMark(byte)) {
        if (line.blanks !== 0) this.endLine();
        line.width++;
        if (isCapital(byte & ~SMALL)) {
          if ((byte & SMALL) !== this.small) this.changeCase();
          byte &= ~SMALL;
        }
        store<u8>(bases + count++, byte);
        if (++this.inBlock === CASE_BLOCK) this.endBlock();
      } else if (!this.takeBlank(byte)) break;
      this.previous = byte;
    }
    this.bases.size = count;
    return at;
  }

  end(): void {
    if (this.inBlock > 0) this.endBlock();
    if (this.line.width > 0 || this.line.blanks !== 0) this.endLine();
    this.writeEarlier();
    put(this.wrapping, LINE_FEED);
  }

  private takeBlank(byte: u32): bool {
    const letter = letterOfBlank(byte);
    if (letter === 0) return false;
    if (this.line.blanks >> 24 !== 0) this.endLine();
    this.line.blanks = (this.line.blanks << 8) | letter;
    this.lineEnds += u32(byte === RETURN || (byte === LINE_FEED && this.previous !== RETURN));
    return true;
  }

  private changeCase(): void {
    if (this.changed > 0 || this.small !== 0) put(this.cases, SPACE);
    putNumber(this.cases, this.inBlock - this.changed);
    this.changed = this.inBlock;
    this.small ^= SMALL;
  }

  private endBlock(): void {
    put(this.cases, LINE_FEED);
    this.inBlock = this.changed = this.small = 0;
  }

  private endLine(): void {
    const line = this.line;
    const earlier = this.earlier;
    if (line.width !== earlier.width || line.blanks !== earlier.blanks) this.writeEarlier();
    earlier.count++;
    earlier.width = line.width;
    earlier.blanks = line.blanks;
    line.width = 0;
    line.blanks = 0;
  }

  private writeEarlier(): void {
    const earlier = this.earlier;
    const wrapping = this.wrapping;
    if (earlier.count === 0) return;
    if (wrapping.size > 0) put(wrapping, SPACE);
    if (earlier.count > 1) {
      putNumber(wrapping, earlier.count);
      put(wrapping, TIMES);
    }
    putNumber(wrapping, earlier.width);
    for (let left = earlier.blanks; left !== 0; left <<= 8) if (left >> 24 !== 0) put(wrapping, left >> 24);
    earlier.count = 0;
  }
}

export function splitterOpen(): Splitter {
  return new Splitter();
}

/** For a record, from the end of its header on. */
export function splitBegin(splitter: Splitter): void {
  splitter.begin();
}

/** Takes a range of the input, up to the first byte that is neither a base nor a blank. Returns where it stops. */
export function splitBases(splitter: Splitter, input: Bytes, start: u32, end: u32): u32 {
  return start + splitter.run(input.address + start, end - start);
}

/** Completes the lines in `cases`, and the one in `wrapping`. */
export function splitEnd(splitter: Splitter): void {
  splitter.end();
}
