// Compiles a motif into an automaton for grep's scanner, which then lists where matches end.
//
// A node stands for a strand, a number of bases that have been read, and the mismatches among them. The hits of a match
// have one bit, which tells its strand and its mismatches.

import { EdgeKind } from 'bridge:grep';
import { describe, LzsliceError } from '../base/errors.js';
import { type CharSet, span, subtract, union } from '../grep/pattern/chars.js';
import { NfaWriter, stepOf } from '../grep/pattern/nfa.js';
import type { Query } from '../grep/query.js';
import type { Place } from './types.js';

export const MOST_MISMATCHES = 3;

const MAX_MOTIF_BASES = 10_000;

/** The IUPAC codes. A code's index has a bit for each of A, C, G and T that it stands for. */
const CODES = '-ACMGRSVTWYHKDBN';

const LINE_END = 10;

/** Turns those four bits around. */
const complementOf = (bits: number): number => [1, 2, 4, 8].reduce((all, bit) => all | (bits & bit ? 8 / bit : 0), 0);

/** The bytes of a record that a code matches. A record has only capitals, and its U counts as T. */
function bytesOf(bits: number): CharSet {
  const bases = ['A', 'C', 'G', 'TU'].filter((_, i) => bits & (1 << i)).join('');
  return union(...Array.from(bases, (base) => span(base.charCodeAt(0))));
}

/** Gives the bits of each code. */
export function checkMotif(motif: unknown, mismatches: number): number[] {
  if (typeof motif !== 'string' || motif === '') {
    throw new LzsliceError('INVALID_INPUT', `the motif must be a string of bases, found ${describe(motif)}`);
  }
  if (motif.length > MAX_MOTIF_BASES) {
    throw new LzsliceError('TOO_LARGE', `the motif has ${motif.length} bases, and the limit is ${MAX_MOTIF_BASES}`);
  }
  if (mismatches >= motif.length) {
    throw new LzsliceError('INVALID_OPTION', `with ${mismatches} mismatches, ${describe(motif)} would match anywhere`);
  }
  return Array.from(motif, (letter) => {
    const bits = /^[a-z]$/i.test(letter) ? CODES.indexOf(letter.toUpperCase().replace('U', 'T')) : -1;
    if (bits > 0) return bits;
    const expected = 'A, C, G, T, U and the IUPAC codes R, Y, S, W, K, M, B, D, H, V and N';
    throw new LzsliceError('INVALID_INPUT', `the motif may have only ${expected}, found ${describe(letter)}`);
  });
}

export function compileMotif(motif: string, mismatches: number): Query {
  const forward = checkMotif(motif, mismatches);
  const nfa = new NfaWriter();
  const read = (from: number, set: CharSet, to: number): void => {
    for (const [low, high] of set) nfa.link(from, stepOf(EdgeKind.Read, low, high), to);
  };
  const [anything, anywhere] = [span(0, 0xff), nfa.newNodes()];
  read(0, span(LINE_END), anywhere);
  read(anywhere, anything, anywhere);
  for (const [strand, codes] of [forward, forward.map(complementOf).reverse()].entries()) {
    // By their mismatches.
    let nodes = [anywhere];
    for (const bits of codes) {
      const [same, count] = [bytesOf(bits), Math.min(nodes.length, mismatches) + 1];
      const next = nfa.newNodes(count);
      for (const [i, node] of nodes.entries()) {
        read(node, same, next + i);
        if (i < mismatches) read(node, subtract(anything, same), next + i + 1);
      }
      nodes = Array.from({ length: count }, (_, i) => next + i);
    }
    for (const [i, node] of nodes.entries()) nfa.link(node, stepOf(EdgeKind.Accept, 0, 0xff), 1 << (4 * strand + i));
  }
  return { nfa: nfa.finish(), selector: [0xff, 0, true, true], isSure: () => false, confirm: undefined };
}

/** The matches that these hits tell of: one, or one on each strand. */
export function* matchesOf(hits: number): Generator<Pick<Place, 'strand' | 'mismatches'>> {
  if (hits & 0x0f) yield { strand: '+', mismatches: Math.log2(hits & 0x0f) };
  if (hits & 0xf0) yield { strand: '-', mismatches: Math.log2(hits >> 4) };
}
