// Reads a range of the text from the grammar in O(length + lg n) expected steps: leaves by SIMD, runs and repeated
// rules by copying what is already written. A range that starts where the last one ended needs no new descent.

import { allocate } from '../../base/memory/arena';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { Output } from '../../base/text/output';
import { Frontier } from './frontier';
import { Grammar, grammarOf, idOf, isRule } from './layout';
import { LEAF_BUFFER_BYTES, readLeaf, viewLeaf } from './leaves';

/** Real texts seldom repeat a shorter rule close by, and walking it costs little more than looking it up. */
const MIN_COPY: u32 = 1024;

@unmanaged
export class GrammarExtractor {
  private readonly frontier: Frontier;
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);
  private root: u32;
  /** Where the frontier stands. No range starts at the end of the text. */
  private position: u32;

  constructor(
    private readonly grammar: Grammar,
    length: u32,
  ) {
    this.frontier = new Frontier(grammar);
    this.root = grammar.root;
    this.position = length;
  }

  /** Reads the expansion of another symbol from now on. */
  aim(symbol: u32): void {
    this.root = symbol;
    this.position = u32.MAX_VALUE;
  }

  /** The range is not empty. */
  extract(output: Output, position: u32, end: u32): void {
    const frontier = this.frontier;
    if (position !== this.position) frontier.seek(this.root, position);
    this.position = end;
    if (frontier.offset > 0) position += this.readPart(output.address(position), end - position);
    const grammar = this.grammar;
    let top = frontier.top;
    while (position < end) {
      countSteps(1);
      const symbol = top.symbol;
      const length = grammar.lengthOf(symbol);
      const room = end - position;
      if (isRule(symbol)) {
        if (length > room || length < MIN_COPY || !output.copyEarlier(symbol, position, length)) {
          top = top.enter(grammar);
          continue;
        }
      } else if (length <= room) inline.always(readLeaf(grammar, idOf(symbol), output.address(position)));
      else {
        frontier.top = top;
        this.readPart(output.address(position), room);
        return;
      }
      let copies: u32 = 1;
      if (top.stride === 0) {
        copies = min(top.remaining, room / length);
        output.repeat(position + length, position + copies * length, length);
      }
      position += copies * length;
      top = top.skip(copies);
    }
    frontier.top = top;
  }

  /** Copies what is left of the next leaf, up to `limit` bytes, and moves past them. Returns their number. */
  private readPart(target: usize, limit: u32): u32 {
    const frontier = this.frontier;
    const id = idOf(frontier.top.symbol);
    const count = min(limit, this.grammar.leafLength(id) - frontier.offset);
    memory.copy(target, viewLeaf(this.grammar, id, this.buffer) + frontier.offset, count);
    frontier.offset += count;
    if (frontier.offset === this.grammar.leafLength(id)) {
      frontier.offset = 0;
      frontier.top = frontier.top.skip(1);
    }
    return count;
  }
}

export function extractorOf(index: IndexHeader): GrammarExtractor {
  return new GrammarExtractor(grammarOf(index), index.length);
}
