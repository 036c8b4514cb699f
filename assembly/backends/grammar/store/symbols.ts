// Gives equal content one symbol, in O(1) expected time for each byte or child. A fingerprint finds the candidate in a
// table with open addressing, and a comparison decides. A symbol is added whole or not at all, so the grammar is sound
// whenever a job is abandoned.

import { ensure, Fault, fail } from '../../../base/host';
import { allocate } from '../../../base/memory/arena';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { commonPrefix } from '../../../base/text/compare';
import { IndexHeader } from '../../../base/text/header';
import { Grammar, grammarOf, idOf, isRule, leafSymbol, MAX_STEP, ruleSymbol } from '../layout';
import { LEAF_BUFFER_BYTES, viewLeaf } from '../leaves';
import { stepFor } from '../parse/schedule';
import { addChildPrint, leafPrint } from './prints';

const EMPTY_SLOT: u32 = u32.MAX_VALUE;

function homeOf(grammar: Grammar, print: u32): u32 {
  return print >> (32 - grammar.slotBits);
}

function after(grammar: Grammar, slot: u32): u32 {
  return (slot + 1) & ((1 << grammar.slotBits) - 1);
}

/** Makes TypeScript grow the grammar and run the job again, unless there is room. */
export function needRoom(grammar: Grammar, hasRoom: bool): void {
  if (hasRoom) return;
  grammar.isFull = 1;
  fail(Fault.TooLarge, 0);
  unreachable();
}

/** Enters a symbol that the table does not have. */
function enterSymbol(grammar: Grammar, symbol: u32, print: u32): void {
  const slots = grammar.slots;
  let slot = homeOf(grammar, print);
  while (slots[slot] !== EMPTY_SLOT) slot = after(grammar, slot);
  slots[slot] = symbol;
}

/** The leaf of these bytes. `print` is their `leafPrint`, and `buffer` has LEAF_BUFFER_BYTES. */
export function internLeaf(grammar: Grammar, bytes: usize, length: u32, print: u32, buffer: usize): u32 {
  const slots = grammar.slots;
  let slot = homeOf(grammar, print);
  for (let symbol = slots[slot]; symbol !== EMPTY_SLOT; symbol = slots[slot]) {
    countSteps(1);
    const id = idOf(symbol);
    if (!isRule(symbol) && grammar.leafPrints[id] === print && grammar.leafLength(id) === length) {
      if (inline.always(commonPrefix(viewLeaf(grammar, id, buffer), bytes, length)) === length) return symbol;
    }
    slot = after(grammar, slot);
  }
  const used = grammar.used;
  const id = used.leaves;
  needRoom(grammar, id < grammar.capacity.leaves && length <= grammar.capacity.payloadBytes - used.payloadBytes);
  memory.copy(grammar.payload + used.payloadBytes, bytes, length);
  used.payloadBytes += length;
  used.leaves++;
  grammar.leafStarts[id + 1] = used.payloadBytes;
  grammar.leafLengths[id] = u8(length - 1);
  grammar.leafPrints[id] = print;
  slots[slot] = leafSymbol(id);
  return leafSymbol(id);
}

export function rulePrint(grammar: Grammar, children: Span<u32>, arity: u32, length: u32): u32 {
  let print = length;
  for (let i: u32 = 0; i < arity; i++) print = addChildPrint(print, grammar.printOf(children[i]));
  return print;
}

/** The step that makes a rule of these children. `ruleSteps` has the steps of the rules among them. */
export function ruleStep(grammar: Grammar, ruleSteps: Span<u8>, children: Span<u32>, arity: u32): u8 {
  let latest: u32 = 0;
  let longest: u32 = 0;
  for (let i: u32 = 0; i < arity; i++) {
    const child = children[i];
    if (isRule(child)) latest = max(latest, u32(ruleSteps[idOf(child)]));
    longest = max(longest, grammar.lengthOf(child));
  }
  const step = stepFor(arity === 1, latest, longest);
  ensure(step <= MAX_STEP);
  return u8(step);
}

/** Adds a rule for which there is room, and leaves the edit tables alone. */
export function appendRule(grammar: Grammar, children: Span<u32>, arity: u32, length: u32): u32 {
  const used = grammar.used;
  const id = used.rules++;
  for (let i: u32 = 0; i < arity; i++) grammar.children[used.children + i] = children[i];
  used.children += arity;
  grammar.rules[id].length = length;
  grammar.rules[id + 1].firstChild = used.children;
  return ruleSymbol(id);
}

function hasChildren(grammar: Grammar, symbol: u32, children: Span<u32>, arity: u32, length: u32): bool {
  const rule = grammar.rule(symbol);
  if (rule.length !== length || rule.arity !== arity) return false;
  const own = grammar.childrenOf(rule);
  for (let i: u32 = 0; i < arity; i++) if (own[i] !== children[i]) return false;
  return true;
}

/** The rule of these children: with one, a run of it up to `length`. `print` is its `rulePrint`. */
export function internRule(grammar: Grammar, children: Span<u32>, arity: u32, length: u32, print: u32): u32 {
  const slots = grammar.slots;
  let slot = homeOf(grammar, print);
  for (let symbol = slots[slot]; symbol !== EMPTY_SLOT; symbol = slots[slot]) {
    countSteps(1);
    const isCandidate = isRule(symbol) && grammar.rulePrints[idOf(symbol)] === print;
    if (isCandidate && inline.always(hasChildren(grammar, symbol, children, arity, length))) return symbol;
    slot = after(grammar, slot);
  }
  const used = grammar.used;
  needRoom(grammar, used.rules < grammar.capacity.rules && arity <= grammar.capacity.children - used.children);
  grammar.ruleSteps[used.rules] = ruleStep(grammar, grammar.ruleSteps, children, arity);
  grammar.rulePrints[used.rules] = print;
  const symbol = appendRule(grammar, children, arity, length);
  slots[slot] = symbol;
  return symbol;
}

/** Gives a symbol its fingerprint and its step, which its children have. `buffer` has LEAF_BUFFER_BYTES. */
function describe(grammar: Grammar, symbol: u32, buffer: usize): void {
  const id = idOf(symbol);
  if (isRule(symbol)) {
    const rule = grammar.rules[id];
    grammar.rulePrints[id] = rulePrint(grammar, grammar.childrenOf(rule), rule.arity, rule.length);
    grammar.ruleSteps[id] = ruleStep(grammar, grammar.ruleSteps, grammar.childrenOf(rule), rule.arity);
  } else grammar.leafPrints[id] = leafPrint(viewLeaf(grammar, id, buffer), grammar.leafLength(id));
}

/** Counts the leaves first, and then the rules. */
function symbolAt(number: u32, leaves: u32): u32 {
  return number < leaves ? leafSymbol(number) : ruleSymbol(number - leaves);
}

/**
 * Enters `count` more symbols in the hash table, after symbols or arrays have moved, and returns whether it is whole.
 * `describes` is for a grammar whose edit tables are new. No symbol may be added until this is done.
 */
export function grammarRefill(index: IndexHeader, count: u32, describes: bool): bool {
  const grammar = grammarOf(index);
  const leaves = grammar.used.leaves;
  const total = leaves + grammar.used.rules;
  const from = grammar.entered;
  const to = min(from + count, total);
  countSteps(to - from);
  if (from === 0) memory.fill(grammar.slots.address(), 0xff, usize(4) << grammar.slotBits);
  if (describes) {
    const buffer = allocate(LEAF_BUFFER_BYTES);
    for (let number = from; number < to; number++) describe(grammar, symbolAt(number, leaves), buffer);
  }
  for (let number = from; number < to; number++) {
    const symbol = symbolAt(number, leaves);
    enterSymbol(grammar, symbol, grammar.printOf(symbol));
  }
  grammar.entered = to;
  return to === total;
}
