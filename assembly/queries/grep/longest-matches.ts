// The matches in a line as POSIX chooses them: the leftmost, the longest there, and then the same after its end.
//
// A run starts at each position. It stops where it meets the run before it, which found no match that ends later.

import { Bytes } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { hitsOf, isDead, LINE_END } from '../../structures/automaton/dfa';
import { Scan } from './scan';

/** Frees what the scan has been reading, and returns room for a line. */
export function lineReserve(scan: Scan, size: u32): Bytes {
  scan.freeSource();
  const line = new Bytes(size);
  line.extend(size);
  return line;
}

/** The start and the end of each match that is not empty. The automaton reads one byte before a match, and no more. */
export function longestMatches(scan: Scan, line: Bytes): Bytes {
  const dfa = scan.dfa;
  const bytes = Span.at<u8>(line.address);
  const size = line.size;
  const seen = Span.zeroed<u32>(u64(size) + 1);
  const matches = new Bytes(64);
  let epoch = dfa.epoch;
  for (let start: u32 = 0; start < size;) {
    let state = dfa.step(dfa.origin, start === 0 ? LINE_END : bytes[start - 1]);
    let end = start;
    for (let at = start; at <= size && !isDead(state); at++) {
      countSteps(1);
      state = dfa.step(state, at === size ? LINE_END : bytes[at]);
      if (epoch !== dfa.epoch) memory.fill(seen.address(), 0, 4 * (size + 1));
      epoch = dfa.epoch;
      if (hitsOf(state) !== 0) end = at;
      if (seen[at] === state) break;
      seen[at] = state;
    }
    if (end > start) {
      const offset = matches.extend(8);
      store<u32>(matches.address + offset, start);
      store<u32>(matches.address + offset, end, 4);
    }
    start = max(end, start + 1);
  }
  return matches;
}
