// The bytes that decode to one of a set of code points, as a small automaton. As TextDecoder has it, U+FFFD is also each
// byte that begins no character, and each longest beginning of a character that does not go on as it should.

import { EdgeKind } from 'bridge:grep';
import { type CharSet, has, intersect, LAST_POINT } from './chars.js';
import { stepOf } from './nfa.js';

/** By node: its edges. The last node is the entry, and the target EXIT follows the character. */
export type Decoder = [step: number, target: number][][];

export const EXIT = -1;

/** The range of each byte of some characters. */
type Spelling = [low: number, high: number][];

interface Trie extends Map<number, Trie> {}

/** The code points whose UTF-8 has the same length, without the surrogates. */
const BY_LENGTH: CharSet = [
  [0, 0x7f],
  [0x80, 0x7ff],
  [0x800, 0xd7ff],
  [0xe000, 0xffff],
  [0x10000, LAST_POINT],
];

/** The range lies within one of BY_LENGTH. It is split until each byte varies freely. */
function spell(low: number, high: number): Spelling[] {
  const further = Number(low > 0x7f) + Number(low > 0x7ff) + Number(low > 0xffff);
  for (let i = 1; i <= further; i++) {
    const mask = (1 << (6 * i)) - 1;
    if ((low | mask) === (high | mask)) break;
    if ((low & mask) !== 0) return [...spell(low, low | mask), ...spell((low | mask) + 1, high)];
    if ((high & mask) !== mask) return [...spell(low, (high & ~mask) - 1), ...spell(high & ~mask, high)];
  }
  const byteOf = (point: number, i: number): number => {
    const bits = point >> (6 * (further - i));
    return i > 0 ? 0x80 | (bits & 0x3f) : further > 0 ? ((0xff80 >> further) & 0xff) | bits : bits;
  };
  return [Array.from({ length: further + 1 }, (_, i) => [byteOf(low, i), byteOf(high, i)])];
}

const spellAll = (set: CharSet): Spelling[] => intersect(set, BY_LENGTH).flatMap(([low, high]) => spell(low, high));

const reading = (spelling: Spelling): number[] => spelling.map(([low, high]) => stepOf(EdgeKind.Read, low, high));

function* malformed(): Generator<number[]> {
  yield reading([[0x80, 0xc1]]);
  yield reading([[0xf5, 0xff]]);
  for (const spelling of spellAll(BY_LENGTH)) {
    for (const [i, [low, high]] of spelling.entries()) {
      if (i === 0) continue;
      yield [...reading(spelling.slice(0, i)), stepOf(EdgeKind.Peek, 0, low - 1)];
      yield [...reading(spelling.slice(0, i)), stepOf(EdgeKind.Peek, high + 1, 0xff)];
    }
  }
}

export function decoderOf(set: CharSet): Decoder {
  const root: Trie = new Map();
  for (const steps of [...spellAll(set).map(reading), ...(has(set, 0xfffd) ? malformed() : [])]) {
    steps.reduce((node, step) => node.get(step) ?? (node.set(step, new Map()).get(step) as Trie), root);
  }
  const decoder: Decoder = [];
  const numbers = new Map<string, number>();
  const edgesOf = (node: Trie): Decoder[number] => Array.from(node, ([step, child]) => [step, numberOf(child)]);
  /** Nodes with the same future become one. */
  function numberOf(node: Trie): number {
    if (node.size === 0) return EXIT;
    const edges = edgesOf(node);
    const key = edges.join();
    if (!numbers.has(key)) numbers.set(key, decoder.push(edges) - 1);
    return numbers.get(key) as number;
  }
  decoder.push(edgesOf(root));
  return decoder;
}
