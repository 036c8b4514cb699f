// Reads a range of the text from the grammar in O(length + lg n) expected steps: leaves by SIMD, runs and repeated
// rules by copying what is already written. A range that starts near the last one needs no new descent.

import { allocate } from '../../base/memory/arena';
import { unset } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { Output } from '../../base/text/output';
import { Grammar, grammarOf, idOf, isRule } from './layout';
import { LEAF_BUFFER_BYTES, readLeaf, viewLeaf } from './leaves';
import { Node, newPath } from './path';

/** Real texts seldom repeat a shorter rule close by, and walking it costs little more than looking it up. */
const MIN_COPY: u32 = 1024;

@unmanaged
export class GrammarExtractor {
  private readonly root: Node = newPath();
  /** Where the last range ended. */
  private node: Node = unset<Node>();
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);

  /** It must be aimed before it extracts. */
  constructor(private readonly grammar: Grammar) {}

  /** Reads the expansion of this symbol from now on. */
  aim(symbol: u32): void {
    this.node = this.root.aim(this.grammar, symbol);
  }

  /** The range is not empty. */
  extract(output: Output, position: u32, end: u32): void {
    const grammar = this.grammar;
    let node = this.node.moveTo(grammar, position);
    for (; node.start < position && isRule(node.symbol); countSteps(1)) node = node.enter(grammar, position);
    while (true) {
      countSteps(1);
      const symbol = node.symbol;
      const length = node.length;
      const fits = length <= end - position;
      if (isRule(symbol)) {
        if (!fits || length < MIN_COPY || !output.copyEarlier(symbol, position, length)) {
          node = node.first(grammar);
          continue;
        }
      } else if (fits && node.start === position)
        inline.always(readLeaf(grammar, idOf(symbol), output.address(position)));
      else {
        position = this.readPart(node, output, position, end);
        if (position === end) break;
        node = node.moveTo(grammar, position);
        continue;
      }
      position += length;
      if (node.isInRun) {
        const runEnd = min(end, node.parent.end);
        output.repeat(position, runEnd, length);
        position = runEnd;
      }
      if (position === end) break;
      node = node.next(grammar, position);
    }
    this.node = node;
  }

  /** Copies what a leaf has of a range, and returns where that ends. */
  private readPart(leaf: Node, output: Output, position: u32, end: u32): u32 {
    const bytes = viewLeaf(this.grammar, idOf(leaf.symbol), this.buffer);
    end = min(end, leaf.end);
    memory.copy(output.address(position), bytes + (position - leaf.start), end - position);
    return end;
  }
}

export function extractorOf(index: IndexHeader): GrammarExtractor {
  const extractor = new GrammarExtractor(grammarOf(index));
  if (index.length > 0) extractor.aim(index.root);
  return extractor;
}
