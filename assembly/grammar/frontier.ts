// The rest of the text from some position on, as a stack of O(lg n) grammar symbols.

import { Records } from '../memory/span';
import { MAX_HEIGHT } from '../recompression/recompressor';
import { countSteps } from '../steps';
import { Grammar, LEAF_LENGTH } from './layout';

/** Copies of one symbol. The tail of a leaf is a leaf too. */
@unmanaged
export class Piece {
  symbol: u32;
  length: u32;
  copies: u32;
}

@unmanaged
export class Frontier {
  private readonly bottom: Records<Piece> = Records.allocate<Piece>(MAX_HEIGHT + 4);
  /** What comes next in the text. */
  top: Piece;

  constructor(
    private readonly grammar: Grammar,
    private readonly length: u32,
  ) {
    this.top = changetype<Piece>(0);
  }

  /** Starts over at `position`, which is inside the text. */
  seek(position: u32): void {
    const grammar = this.grammar;
    let symbol = grammar.root;
    let length = this.length;
    let offset = position;
    let next = this.bottom[1];
    while (offset > 0 && length > LEAF_LENGTH) {
      countSteps(1);
      const rule = grammar.rule(symbol);
      const split = rule.split;
      if (rule.isRun) {
        const copies = (length - offset - 1) / split;
        offset %= split;
        set(next, rule.left, split, copies);
        next = above(next, copies > 0);
        symbol = rule.left;
        length = split;
      } else {
        const goLeft = offset < split;
        set(next, rule.right, length - split, 1);
        next = above(next, goLeft);
        symbol = select(rule.left, rule.right, goLeft);
        length = select(split, length - split, goLeft);
        offset = select(offset, offset - split, goLeft);
      }
    }
    set(next, symbol + offset, length - offset, 1);
    this.top = next;
  }

  /** The address of the stack. */
  @inline get pieces(): usize {
    return this.bottom.address(1);
  }

  /** The size of the stack. */
  @inline get bytes(): u32 {
    return u32(changetype<usize>(this.top) - this.bottom.address());
  }

  /** Starts over from a copy of a stack. */
  restore(pieces: usize, bytes: u32): void {
    memory.copy(this.pieces, pieces, bytes);
    this.top = changetype<Piece>(this.bottom.address() + bytes);
  }

  /** Drops `copies` copies of the top symbol. */
  @inline skip(copies: u32): void {
    const top = this.top;
    top.copies -= copies;
    this.top = changetype<Piece>(changetype<usize>(top) - usize(top.copies === 0) * offsetof<Piece>());
  }

  /** Drops at most all the bytes of the top symbol, a leaf. */
  @inline skipBytes(count: u32): void {
    const symbol = this.top.symbol;
    const length = this.top.length;
    this.skip(1);
    if (count < length) this.push(symbol + count, length - count, 1);
  }

  /** Replaces one copy of the top symbol, a rule, by its children. */
  @inline expand(): void {
    const rule = this.grammar.rule(this.top.symbol);
    const length = this.top.length;
    this.skip(1);
    if (rule.isRun) this.push(rule.left, rule.split, length / rule.split);
    else {
      this.push(rule.right, length - rule.split, 1);
      this.push(rule.left, rule.split, 1);
    }
  }

  @inline private push(symbol: u32, length: u32, copies: u32): void {
    this.top = above(this.top, true);
    set(this.top, symbol, length, copies);
  }
}

function above(piece: Piece, step: bool): Piece {
  return changetype<Piece>(changetype<usize>(piece) + usize(step) * offsetof<Piece>());
}

function set(piece: Piece, symbol: u32, length: u32, copies: u32): void {
  piece.symbol = symbol;
  piece.length = length;
  piece.copies = copies;
}
