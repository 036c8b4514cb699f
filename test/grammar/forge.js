// Writes saved grammars of any shape from docs/internals/formats.md, as a stranger might.

import { withChecksum } from '../support/checksum.js';
import { join } from '../support/texts.js';

const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
const bitLength = (value) => 32 - Math.clz32(value);

function savedGrammar(version, length, structure) {
  const opening = Uint8Array.of(0x89, 0x4c, 0x5a, 0x49, 0x0d, 0x0a, 0x1a, version, 4, 0, 0, 0);
  return withChecksum(join(opening, words(length, structure.length), structure, words(0)));
}

/** A symbol is a leaf (a string), a block (an array of symbols) or a run (`{ of, copies }`). Equal objects are shared. */
export function lengthOf(symbol, known = new Map()) {
  if (typeof symbol === 'string') return symbol.length;
  if (!known.has(symbol)) {
    const sum = (total, child) => total + lengthOf(child, known);
    known.set(symbol, Array.isArray(symbol) ? symbol.reduce(sum, 0) : symbol.copies * lengthOf(symbol.of, known));
  }
  return known.get(symbol);
}

/** Leaves have at most 32 bytes, blocks two children, and every rule more than 32 bytes. */
export function format1(root) {
  const [rules, offsets, bits] = [new Map(), new Map(), []];
  let leaves = '';
  const write = (value, count) => bits.push(...Array.from({ length: count }, (_, i) => (value >>> i) & 1));
  function writeSymbol(symbol) {
    write(Number(typeof symbol !== 'string'), 1);
    if (typeof symbol !== 'string') return write(rules.get(symbol), bitLength(rules.size));
    write(symbol.length - 1, 5);
    write(Number(!offsets.has(symbol)), 1);
    if (offsets.has(symbol)) return write(offsets.get(symbol), bitLength(leaves.length));
    offsets.set(symbol, leaves.length);
    leaves += symbol;
  }
  function define(symbol) {
    if (typeof symbol === 'string' || rules.has(symbol)) return;
    const children = Array.isArray(symbol) ? symbol : [symbol.of];
    children.forEach(define);
    writeSymbol(children[0]);
    write(Number(children.length === 1), 1);
    if (children.length === 2) writeSymbol(children[1]);
    else {
      write(bitLength(symbol.copies) - 1, 5);
      write(symbol.copies, bitLength(symbol.copies));
    }
    rules.set(symbol, rules.size);
  }
  define(root);
  writeSymbol(root);
  const packed = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [i, bit] of bits.entries()) packed[i >> 3] |= bit << (i & 7);
  const padded = Buffer.from(leaves.padEnd(4 * Math.ceil(leaves.length / 4), '\0'));
  return savedGrammar(1, lengthOf(root), join(words(padded.length, rules.size), padded, packed));
}

const number = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...number(Math.floor(value / 128))]);
const stream = (bytes) => (bytes.length > 0 ? [...number(bytes.length), ...number(bytes.length), ...bytes] : [0]);

/** Every leaf is plain, and every reference explicit. `alter` may change the six counts. */
export function format2(root, alter = (counts) => counts) {
  const [leaves, rules] = [new Map(), new Map()];
  const [codes, numbers, planes] = [[], [], [[], [], [], []]];
  let children = 0;
  function write(symbol) {
    const ids = typeof symbol === 'string' ? leaves : rules;
    if (ids.has(symbol)) {
      codes.push(ids === leaves ? 4 : 5);
      for (const [i, plane] of planes.entries()) plane.push((ids.get(symbol) >> (8 * i)) & 255);
      return;
    }
    if (ids === leaves) codes.push(0);
    else {
      const own = Array.isArray(symbol) ? symbol : [symbol.of];
      codes.push(own.length === 1 ? 6 : own.length < 250 ? own.length + 6 : 7);
      if (codes.at(-1) < 8) numbers.push(...number(symbol.copies ?? own.length));
      children += own.length;
      own.forEach(write);
    }
    ids.set(symbol, ids.size);
  }
  write(root);
  const plain = Buffer.from([...leaves.keys()].join(''));
  const structure = [
    ...alter([plain.length, 0, 0, leaves.size, rules.size, children]).flatMap(number),
    ...[leaves.size, 0].flatMap(number),
    ...[[...leaves.keys()].map(({ length }) => length - 1), plain, codes, numbers, ...planes].flatMap(stream),
  ];
  return savedGrammar(2, lengthOf(root), Uint8Array.from(structure));
}

/** 2^times copies of a symbol, by blocks alone. */
export const doubled = (symbol, times) => (times === 0 ? symbol : doubled([symbol, symbol], times - 1));

/** One periodic text cut into leaves of many lengths, so that no two stretches of it are parsed alike. */
export function misshapen(times) {
  const leaf = (length) => 'a'.repeat(length);
  const parts = [17, 19, 23, 29, 31, 32].map((length) => doubled([leaf(length), leaf(length)], times));
  return parts.reduce((left, right) => [left, right]);
}
