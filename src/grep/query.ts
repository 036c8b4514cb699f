// Compiles the patterns of a search into one automaton, and the rule by which its hits select a line.

import { LzsliceError } from '../base/errors.js';
import { LAST_POINT, span } from './pattern/chars.js';
import { type Alphabet, checkSize, type Pattern, sizeOf } from './pattern/expression.js';
import { Graph } from './pattern/graph.js';
import { Lowering } from './pattern/lower.js';
import { needlesOf } from './pattern/needles.js';
import { NfaWriter } from './pattern/nfa.js';

export interface Query {
  nfa: Uint8Array;
  /** As `needlesOf` gives them. Every selected line has one. */
  needles?: Uint8Array | undefined;
  /** The arguments of `scanOpen` in assembly/queries/grep/scan.ts. */
  selector: [mask: number, value: number, wantsOthers: boolean, cutsAtHits?: boolean];
  /** Whether a line is selected as soon as these are its hits, whatever follows. */
  isSure(hits: number): boolean;
  /** If it has this, the automaton selects more lines than it should, and this decides on each. */
  confirm: ((hits: number, line: Uint8Array) => boolean) | undefined;
}

/** With `all`, each pattern has a bit of the hits. */
const MOST_OF_ALL = 32;

/** Otherwise one bit is for the exact patterns, and one for those that need confirming. */
const [EXACT, LOOSE] = [1, 2];

/** An anchored automaton reads one byte and then a match. Any other finds matches all over a line. */
export function automatonOf(
  patterns: Pattern[],
  bitOf: (pattern: Pattern, i: number) => number,
  isAnchored: boolean,
): Uint8Array {
  checkSize(patterns.reduce((sum, { expression }) => sum + sizeOf(expression), 0));
  const graphs = new Map<Alphabet, { graph: Graph; ends: Map<number, number> }>();
  for (const [i, pattern] of patterns.entries()) {
    const { graph, ends } = graphs.get(pattern.alphabet) ?? { graph: new Graph(), ends: new Map<number, number>() };
    graphs.set(pattern.alphabet, { graph, ends });
    const bit = bitOf(pattern, i);
    if (!ends.has(bit)) ends.set(bit, graph.newNode());
    graph.link(graph.add(pattern.expression, 0), undefined, ends.get(bit));
  }
  const nfa = new NfaWriter();
  for (const [alphabet, { graph, ends }] of graphs) {
    for (const [bit, end] of ends) graph.link(end, bit, end);
    if (!isAnchored) graph.link(0, span(0, LAST_POINT), 0);
    new Lowering(nfa, graph, alphabet).run(isAnchored);
  }
  return nfa.finish();
}

export function compile(patterns: Pattern[], { all, invert }: { all: boolean; invert: boolean }): Query {
  if (all && patterns.length > MOST_OF_ALL) {
    throw new LzsliceError('TOO_LARGE', `found ${patterns.length} patterns, and with all the limit is ${MOST_OF_ALL}`);
  }
  const nfa = automatonOf(patterns, ({ confirm }, i) => (all ? 2 ** i : confirm ? LOOSE : EXACT), false);
  const needles = invert ? undefined : needlesOf(patterns, all);
  const every = 2 ** patterns.length - 1;
  const tests = patterns.flatMap(({ confirm }) => confirm ?? []);
  const hasHit = (hits: number): boolean => (all ? hits === every : hits !== 0);
  const selector: Query['selector'] = all ? [every, every, invert] : [EXACT | LOOSE, 0, !invert];
  if (tests.length === 0)
    return { nfa, needles, selector, isSure: (hits) => hits !== 0 && hasHit(hits) && !invert, confirm: undefined };
  const matches = (hits: number, line: Uint8Array): boolean =>
    hasHit(hits) && (all ? tests.every((test) => test(line)) : hits !== LOOSE || tests.some((test) => test(line)));
  return {
    nfa,
    needles,
    selector: invert ? [all ? 0 : EXACT, 0, false] : selector,
    isSure: () => false,
    confirm: (hits, line) => matches(hits, line) !== invert,
  };
}
