// Runs a scanner over a grammar. The scanner has a copy of it, so edits and other queries may come between the slices.

import { HEADER_BYTES, IndexHeaderField } from 'bridge:kernels';
import type { Grammar } from '../../collection/read/parts.js';
import { runInSlices, runNow, type Work } from '../../task/work.js';
import { copyBytes } from '../../wasm/copy-block.js';
import type { Scanner } from '../scanner.js';

/** Takes the scanner through a range of the grammar's text, as far as the slice allows. */
export type GrammarWalk = (start: number, end: number) => void;

const fieldOf = (grammar: Grammar, field: number): number =>
  grammar.run((machine, index) => machine.word(index, field));

/** A shorter text is unpacked and scanned sooner than the grammar is copied. */
export const isWorthCopying = (grammar: Grammar, length: number): boolean =>
  length >= fieldOf(grammar, IndexHeaderField.structureBytes) / 4;

function* copy(scanner: Scanner, grammar: Grammar, moves: () => number): Work<GrammarWalk> {
  const { machine, scan } = scanner;
  const [size, root] = [fieldOf(grammar, IndexHeaderField.structureBytes), fieldOf(grammar, IndexHeaderField.root)];
  const source = (): Uint8Array =>
    grammar.run((home, index) =>
      home.bytes(index + home.word(index, IndexHeaderField.blockOffset) + HEADER_BYTES, size),
    );
  const [address, moved] = [machine.exports.grammarReserve(scan, size), moves()];
  for (const _ of copyBytes(size, source, () => machine.bytes(address, size))) {
    yield 0;
    if (moves() !== moved) return runNow(copy(scanner, grammar, moves));
  }
  const walk = machine.exports.grammarOpen(scan, address, root);
  return (start, end) => machine.exports.grammarWalk(walk, start, end);
}

/** It replaces the scanner's last grammar or pages. `moves` counts the edits that have moved the grammar's arrays. */
export function openGrammarWalk(
  scanner: Scanner,
  grammar: Grammar,
  signal: AbortSignal | undefined,
  moves = (): number => 0,
): Promise<GrammarWalk> {
  return runInSlices(copy(scanner, grammar, moves), signal);
}
