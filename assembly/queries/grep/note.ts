// What a stretch of text does to a search that enters it in some state. Notes of neighbours join in O(1) steps, as in
// Ganty and Valero, "Regular expression search on compressed text".

import { LINE_END } from '../../structures/automaton/dfa';

/** Which lines a search wants, by their hits. */
@unmanaged
export class Selector {
  constructor(
    private readonly mask: u32,
    private readonly value: u32,
    private readonly wantsOthers: u32,
    /** Each hit then ends a line, so that the search lists the places of its matches. */
    readonly cutsAtHits: bool,
  ) {}

  /** For a byte that leads to an eventful state. */
  @inline endsLineAt(byte: usize): bool {
    return u32(load<u8>(byte)) === LINE_END || this.cutsAtHits;
  }

  /** 1 or 0. */
  @inline selects(hits: u32): u32 {
    return u32((hits & this.mask) === this.value) ^ this.wantsOthers;
  }
}

/** A note keeps up to this many of its first bytes. */
const OPENING_BYTES: u32 = 7;

@unmanaged
export class Note {
  /** Its first bytes, with their number in the highest byte. */
  opening: u64;
  /** That of the automaton in which `entry` was a state, or 0 if nothing is noted. */
  epoch: u32;
  entry: u32;
  exit: u32;
  lineEnds: u32;
  /** The hits up to its first line end, if it has one. */
  firstHits: u32;
  /** The selected lines between its first line end and its last. */
  selected: u32;
  /** The hits and the bytes after its last line end, or all of them if it has none. */
  lastHits: u32;
  lastBytes: u32;

  @inline begin(epoch: u32, entry: u32): void {
    this.epoch = epoch;
    this.entry = entry;
    this.lineEnds = this.firstHits = this.selected = this.lastHits = this.lastBytes = 0;
  }

  @inline beginLeaf(epoch: u32, entry: u32, bytes: usize, length: u32): void {
    this.begin(epoch, entry);
    this.lastBytes = length;
    this.opening = ((load<u64>(bytes) << 8) >> 8) | (u64(min(length, OPENING_BYTES)) << 56);
  }

  /** For a line end with `rest` bytes after it. */
  @inline endLine(selector: Selector, rest: u32): void {
    if (this.lineEnds++ === 0) this.firstHits = this.lastHits;
    else this.selected += selector.selects(this.lastHits);
    this.lastHits = 0;
    this.lastBytes = rest;
  }

  @inline append(selector: Selector, next: Note): void {
    if (next.lineEnds !== 0) {
      this.lastHits |= next.firstHits;
      this.endLine(selector, 0);
      this.lineEnds += next.lineEnds - 1;
      this.selected += next.selected;
    }
    this.lastHits |= next.lastHits;
    this.lastBytes += next.lastBytes;
  }

  /** The selected lines that end in a copy of it which follows another. */
  @inline selectedInCopy(selector: Selector): u32 {
    return this.lineEnds === 0 ? 0 : this.selected + selector.selects(this.lastHits | this.firstHits);
  }

  /** Appends more copies of what was appended last, which ends in the state that it was entered in. */
  repeat(selector: Selector, last: Note, copies: u32): void {
    if (last.lineEnds === 0) this.lastBytes += copies * last.lastBytes;
    this.lineEnds += copies * last.lineEnds;
    this.selected += copies * last.selectedInCopy(selector);
  }
}
