// Turns a graph over characters into an automaton over bytes that has no assertions.
//
// A node of the automaton is a node of the graph in a context: the side that was last read, and the sides that the
// assertions since then allow next. UTF-8 does not split where UTF-16 does, so a high surrogate reads nothing and joins
// the context, and the low one reads all four bytes.

import { EdgeKind } from 'bridge:grep';
import { type CharSet, intersect, LAST_POINT, rangesOf, span, subtract, union } from './chars.js';
import { type Alphabet, type Condition, SIDES, type Side } from './expression.js';
import type { Graph } from './graph.js';
import { type NfaWriter, stepOf } from './nfa.js';
import { type Decoder, decoderOf, EXIT } from './utf8.js';

const LINE_END = 10;
const [OTHER, EDGE] = [0, SIDES.length - 1];
const ANY_SIDE = 2 ** SIDES.length - 1;
const [HIGHS, LOWS] = [0xd800, 0xdc00];

/** By the sides from `word` to `terminator`: the ends of their ranges. */
const MEMBERS = ['09AZ__az', '\u017f\u017f\u212a\u212a', '\r\r\u2028\u2029'];
const LAST: Record<Alphabet, number> = { bytes: 0xff, units: 0xffff, points: LAST_POINT };

interface Context {
  /** An index of SIDES, and a bit for each of them. */
  before: number;
  after: number;
  /** The high surrogates of which one has been matched, and not yet read. */
  highs?: CharSet | undefined;
}

/** The characters of a set that lie on one side. */
interface Part {
  side: number;
  set: CharSet;
  highs?: CharSet | undefined;
  decoder?: Decoder;
}

/** Sides that no condition tells apart count as the first of them. */
function partsBySide(conditions: Condition[], alphabet: Alphabet): Part[] {
  const conductOf = (side: Side): string =>
    conditions.map((holds) => SIDES.map((other) => [holds(side, other), holds(other, side)])).join();
  const conducts = SIDES.map(conductOf);
  const sets = SIDES.map((): CharSet => []);
  for (const [i, ends] of MEMBERS.entries()) {
    const side = conducts.indexOf(conducts[i + 1] as string);
    if (side !== OTHER) sets[side] = union(sets[side] as CharSet, rangesOf(ends));
  }
  sets[OTHER] = subtract(span(0, LAST_POINT), union(...sets, span(LINE_END)));
  return sets.map((set, side) => ({ side, set: intersect(set, span(0, LAST[alphabet])) }));
}

/** The code points whose surrogates are in these sets. */
function pairsOf(highs: CharSet, lows: CharSet): CharSet {
  const pointOf = (high: number, low: number): number => 0x10000 + ((high - HIGHS) << 10) + (low - LOWS);
  const takesAll = lows[0]?.[0] === LOWS && lows[0][1] === LOWS + 0x3ff;
  return highs.flatMap(([first, last]): CharSet => {
    if (takesAll) return span(pointOf(first, LOWS), pointOf(last, LOWS + 0x3ff));
    const each = Array.from({ length: last - first + 1 }, (_, i) => first + i);
    return each.flatMap((high) => lows.map(([from, to]) => [pointOf(high, from), pointOf(high, to)] as const));
  });
}

export class Lowering {
  readonly #nfa: NfaWriter;
  readonly #graph: Graph;
  readonly #alphabet: Alphabet;
  readonly #sides: Part[];
  readonly #everything: CharSet;
  readonly #parts = new Map<CharSet, Part[]>();
  readonly #pairs = new Map<string, Part>();
  /** By node of the graph: its node where no context matters, or 0. The others are in the map. */
  readonly #plainNodes: Uint32Array;
  readonly #nodes = new Map<string, number>();
  readonly #pending: [id: number, node: number, context: Context][] = [];

  constructor(nfa: NfaWriter, graph: Graph, alphabet: Alphabet) {
    this.#nfa = nfa;
    this.#graph = graph;
    this.#alphabet = alphabet;
    this.#sides = partsBySide([...graph.conditions], alphabet);
    this.#everything = span(0, LAST[alphabet]);
    this.#plainNodes = new Uint32Array(graph.lastEdges.length);
  }

  /** The graph starts after a line end, and with `afterAnyByte` after any other byte too. */
  run(afterAnyByte: boolean): void {
    const start = this.#nodeOf(0, { before: EDGE, after: ANY_SIDE });
    this.#nfa.link(0, stepOf(EdgeKind.Read, LINE_END, LINE_END), start);
    if (afterAnyByte) this.#read(0, this.#everything, 0, { before: OTHER, after: ANY_SIDE });
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) this.#expand(...next);
  }

  #nodeOf(node: number, context: Context): number {
    const { after, highs } = context;
    const before = context.before !== OTHER && this.#mayAssert(node) ? context.before : OTHER;
    const key = before === OTHER && after === ANY_SIDE && !highs ? '' : `${node} ${before} ${after} ${highs}`;
    const known = key ? this.#nodes.get(key) : this.#plainNodes[node];
    if (known) return known;
    const id = this.#nfa.newNodes();
    if (key) this.#nodes.set(key, id);
    else this.#plainNodes[node] = id;
    this.#pending.push([id, node, context]);
    return id;
  }

  #mayAssert(node: number): boolean {
    const { lastEdges, earlierEdges, labels, conditions } = this.#graph;
    for (let edge = lastEdges[node] as number; edge >= 0 && conditions.size > 0; edge = earlierEdges[edge] as number) {
      if (labels[edge] === undefined || typeof labels[edge] === 'function') return true;
    }
    return false;
  }

  #expand(id: number, node: number, context: Context): void {
    const { lastEdges, earlierEdges, labels, targets } = this.#graph;
    for (let edge = lastEdges[node] as number; edge >= 0; edge = earlierEdges[edge] as number) {
      const [label, target] = [labels[edge], targets[edge] as number];
      if (typeof label === 'object') this.#read(id, label, target, context);
      else if (typeof label === 'number') this.#accept(id, label, node, context);
      else {
        let { after } = context;
        if (label)
          for (const [i, side] of SIDES.entries()) if (!label(SIDES[context.before] as Side, side)) after &= ~(1 << i);
        if (after !== 0)
          this.#nfa.link(id, stepOf(EdgeKind.Peek, 0, 0xff), this.#nodeOf(target, { ...context, after }));
      }
    }
  }

  /** What the context asks of the next character is checked first. The node has no other edge. */
  #accept(id: number, bits: number, node: number, context: Context): void {
    const { after, highs } = context;
    const acceptBefore = (set: CharSet): void => {
      for (const [low, high] of set) this.#nfa.link(id, stepOf(EdgeKind.Accept, low, high), bits);
    };
    const isFree = after === ANY_SIDE && !highs;
    if (after & (1 << EDGE) && !highs) acceptBefore(isFree ? span(0, 0xff) : span(LINE_END));
    if (isFree) return;
    if (this.#alphabet !== 'bytes') this.#read(id, this.#everything, node, context);
    else for (const { side, set } of this.#sides) if (after & (1 << side)) acceptBefore(set);
  }

  #read(id: number, set: CharSet, target: number, { after, highs }: Context): void {
    for (const part of highs ? this.#pairsIn(highs, set) : this.#partsOf(set)) {
      if (!(after & (1 << part.side))) continue;
      const context = { before: part.side, after: ANY_SIDE };
      this.#spell(id, part, this.#nodeOf(target, context));
      if (!part.highs) continue;
      this.#nfa.link(id, stepOf(EdgeKind.Peek, 0xf0, 0xf4), this.#nodeOf(target, { ...context, highs: part.highs }));
    }
  }

  #spell(id: number, part: Part, exit: number): void {
    const nfa = this.#nfa;
    if (this.#alphabet === 'bytes' || (part.set.at(-1)?.[1] as number) < 0x80) {
      for (const [low, high] of part.set) nfa.link(id, stepOf(EdgeKind.Read, low, high), exit);
      return;
    }
    part.decoder ??= decoderOf(part.set);
    const entry = part.decoder.length - 1;
    const first = nfa.newNodes(entry);
    for (const [i, edges] of part.decoder.entries()) {
      for (const [step, next] of edges)
        nfa.link(i === entry ? id : first + i, step, next === EXIT ? exit : first + next);
    }
  }

  #partsOf(whole: CharSet): Part[] {
    const known = this.#parts.get(whole);
    if (known) return known;
    const parts = this.#sides.flatMap(({ side, set: members }): Part[] => {
      const set = intersect(whole, members);
      const highs = this.#alphabet === 'units' ? intersect(set, span(HIGHS, LOWS - 1)) : [];
      return set.length === 0 ? [] : [{ side, set, highs: highs.length > 0 ? highs : undefined }];
    });
    this.#parts.set(whole, parts);
    return parts;
  }

  #pairsIn(highs: CharSet, set: CharSet): Part[] {
    const lows = intersect(set, span(LOWS, LOWS + 0x3ff));
    if (lows.length === 0) return [];
    const key = `${highs} ${lows}`;
    if (!this.#pairs.has(key)) this.#pairs.set(key, { side: OTHER, set: pairsOf(highs, lows) });
    return [this.#pairs.get(key) as Part];
  }
}
