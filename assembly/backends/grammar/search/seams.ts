// Searches the bytes around a seam, the place between two children of a rule, in O(m + lg n) steps.
//
// A match that straddles several seams belongs to the first. Positions are 64 bits wide, so that no sum wraps around.

import { Bytes } from '../../../base/memory/list';
import { Output } from '../../../base/text/output';
import { Matches } from '../../../structures/matching/matches';
import { Pattern } from '../../../structures/matching/pattern';
import { GrammarExtractor } from '../extract';
import { Grammar } from '../layout';

/** Reading this many bytes is as much work as passing one child. */
export const BYTES_PER_WORK: i64 = 64;

/** The work of descending to a seam and reading this many bytes there. */
export function seamWork(bytes: i64): i64 {
  return 16 + bytes / BYTES_PER_WORK;
}

@unmanaged
export class Seams {
  /** Of all reading so far. */
  work: i64 = 0;
  private readonly extractor: GrammarExtractor;
  private readonly output: Output = new Output();
  private readonly buffer: Bytes = new Bytes(0);

  constructor(
    grammar: Grammar,
    private readonly pattern: Pattern,
  ) {
    this.extractor = new GrammarExtractor(grammar);
  }

  /** Adds the matches within [from, to) that straddle `seam`, for a rule whose first byte has the position `origin`. */
  scan(rule: u32, origin: i64, from: i64, seam: i64, to: i64, matches: Matches): void {
    const length = i64(this.pattern.length);
    const start = max(from, seam - length + 1);
    const size = min(to, seam + length - 1) - start;
    if (size < length || matches.isComplete) return;
    this.work += seamWork(size);
    const buffer = this.buffer;
    buffer.size = 0;
    buffer.extend(size);
    const offset = u32(start - origin);
    this.output.aimApart(buffer.address, offset);
    this.extractor.aim(rule);
    this.extractor.extract(this.output, offset, offset + u32(size));
    this.pattern.scan(buffer.address, u32(size), u32(start), matches);
  }
}
