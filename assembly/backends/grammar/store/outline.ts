// Copies one text from a grammar to another, which may lie in another memory, in time linear in the symbols it uses.
//
// An outline numbers those symbols anew: leaves in the order of their first occurrence, and rules as they end. The
// leaves travel in batches, each as its length less 1 and then its bytes. The rules follow in batches of words, each as
// its arity, its length and its children.

import { allocate } from '../../../base/memory/arena';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { Grammar, grammarOf, idOf, isRule, leafSymbol, ruleSymbol } from '../layout';
import { LEAF_BUFFER_BYTES, readLeaf } from '../leaves';
import { SymbolMap, UNMAPPED } from '../symbol-map';
import { leafPrint } from './prints';
import { internLeaf, internRule, rulePrint } from './symbols';

function pushWord(words: Bytes, word: u32): void {
  const offset = words.extend(4);
  store<u32>(words.address + offset, word);
}

@unmanaged
export class Outline {
  /** Of the latest batch: the 32-bit id that each leaf has in the grammar. */
  readonly leaves: Bytes = new Bytes(1024);
  readonly rules: Bytes = new Bytes(1024);
  private leafCount: u32 = 0;
  private ruleCount: u32 = 0;
  private readonly renamed: SymbolMap;

  constructor(
    private readonly grammar: Grammar,
    readonly root: u32,
  ) {
    this.renamed = new SymbolMap(grammar.used.leaves, grammar.used.rules);
  }

  /** Gives up once the batch has `batchBytes` of rules. The next call finds its way back by what is numbered. */
  visit(symbol: u32, batchBytes: u32): bool {
    countSteps(1);
    const renamed = this.renamed;
    if (renamed[symbol] !== UNMAPPED) return true;
    if (!isRule(symbol)) {
      renamed[symbol] = leafSymbol(this.leafCount++);
      pushWord(this.leaves, idOf(symbol));
      return true;
    }
    const rule = this.grammar.rule(symbol);
    const children = this.grammar.childrenOf(rule);
    for (let i: u32 = 0; i < rule.arity; i++) if (!this.visit(children[i], batchBytes)) return false;
    if (this.rules.size >= batchBytes) return false;
    pushWord(this.rules, rule.arity);
    pushWord(this.rules, rule.length);
    for (let i: u32 = 0; i < rule.arity; i++) pushWord(this.rules, renamed[children[i]]);
    renamed[symbol] = ruleSymbol(this.ruleCount++);
    return true;
  }
}

/** Of a text that is not empty. */
export function outlineOpen(index: IndexHeader): Outline {
  return new Outline(grammarOf(index), index.root);
}

/** Makes the next batch, with about `batchBytes` of rules, and returns whether it is the last. */
export function outlineAdvance(outline: Outline, batchBytes: u32): bool {
  outline.leaves.size = 0;
  outline.rules.size = 0;
  return outline.visit(outline.root, batchBytes);
}

/** The batch of the leaves with these 32-bit ids. */
export function grammarReadLeaves(index: IndexHeader, ids: Bytes): Bytes {
  const grammar = grammarOf(index);
  const batch = new Bytes(20 * ids.size);
  for (let i: u32 = 0; i < ids.size / 4; i++) {
    const id = Span.at<u32>(ids.address)[i];
    const offset = batch.extend(1 + grammar.leafLength(id));
    store<u8>(batch.address + offset, grammar.leafLengths[id]);
    readLeaf(grammar, id, batch.address + offset + 1);
  }
  return batch;
}

/** The 32-bit symbols of a batch's leaves. */
export function grammarAddLeaves(index: IndexHeader, batch: Bytes): Bytes {
  const grammar = grammarOf(index);
  const buffer = allocate(LEAF_BUFFER_BYTES);
  const symbols = new Bytes(1024);
  for (let next = batch.address, end = next + batch.size; next < end;) {
    const length = u32(load<u8>(next++)) + 1;
    pushWord(symbols, internLeaf(grammar, next, length, leafPrint(next, length), buffer));
    next += length;
  }
  return symbols;
}

/**
 * Adds a batch of an outline's rules, and overwrites it. It is given the 32-bit symbols of the outline's leaves so far,
 * and those of its rules so far, to which it appends.
 */
export function grammarAddRules(index: IndexHeader, batch: Bytes, leaves: Bytes, rules: Bytes): void {
  const grammar = grammarOf(index);
  const words = Span.at<u32>(batch.address);
  for (let next: u32 = 0; next < batch.size / 4; next += 2 + words[next]) {
    const arity = words[next];
    const length = words[next + 1];
    const children = Span.at<u32>(words.address(next + 2));
    for (let i: u32 = 0; i < arity; i++) {
      children[i] = Span.at<u32>((isRule(children[i]) ? rules : leaves).address)[idOf(children[i])];
    }
    pushWord(rules, internRule(grammar, children, arity, length, rulePrint(grammar, children, arity, length)));
  }
}
