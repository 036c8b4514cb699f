// Where in a line the patterns match, for the command's -o.

import { addressOf, copyOf } from '../wasm/bytes.js';
import type { Pattern } from './pattern/expression.js';
import { automatonOf } from './query.js';
import { Scanner } from './scanner.js';

/** The start and the end of each match in turn: the leftmost, the longest there, and so on. None is empty. */
export type FindMatches = (line: Uint8Array) => ArrayLike<number>;

/** The patterns are over bytes, and exact. The function has a Wasm memory of its own. */
export function longestMatches(patterns: Pattern[]): FindMatches {
  const { machine, scan } = new Scanner({ nfa: automatonOf(patterns, () => 1, true), selector: [0, 0, false] });
  return (line) => {
    const bytes = machine.exports.lineReserve(scan, line.length);
    machine.bytes(addressOf(machine, bytes), line.length).set(line);
    return new Uint32Array(copyOf(machine, machine.exports.longestMatches(scan, bytes)).buffer);
  };
}
