// Drops the symbols that no version uses, in place and in linear time. The rest keep their order, and get new ids.

import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { IndexHeader } from '../../../base/text/header';
import { Grammar, grammarOf, leafSymbol, ruleSymbol } from '../layout';
import { SymbolMap, UNMAPPED } from '../symbol-map';

function markUsed(grammar: Grammar, renamed: SymbolMap): void {
  for (let id = grammar.used.rules; id-- > 0;) {
    if (renamed[ruleSymbol(id)] === UNMAPPED) continue;
    const rule = grammar.rules[id];
    const children = grammar.childrenOf(rule);
    for (let i: u32 = 0, arity = rule.arity; i < arity; i++) renamed[children[i]] = 0;
  }
}

/** Moves the leaves [from, to) that are used down to the end of those kept so far. */
function keepLeaves(grammar: Grammar, renamed: SymbolMap, from: u32, to: u32): void {
  const used = grammar.used;
  const starts = grammar.leafStarts;
  for (let id = from; id < to; id++) {
    if (renamed[leafSymbol(id)] === UNMAPPED) continue;
    const kept = used.leaves++;
    const start = starts[id];
    const size = starts[id + 1] - start;
    renamed[leafSymbol(id)] = leafSymbol(kept);
    if (kept !== id) {
      memory.copy(grammar.payload + used.payloadBytes, grammar.payload + start, size);
      starts[kept] = used.payloadBytes;
      grammar.leafLengths[kept] = grammar.leafLengths[id];
      grammar.leafPrints[kept] = grammar.leafPrints[id];
    }
    used.payloadBytes += size;
  }
}

function keepChunks(grammar: Grammar, renamed: SymbolMap): void {
  const used = grammar.used;
  const leaves = used.leaves;
  used.leaves = 0;
  used.payloadBytes = 0;
  let from: u32 = 0;
  let chunks: u32 = 0;
  let dictionaryBytes: u32 = 0;
  for (let i: u32 = 0; i < used.chunks; i++) {
    const chunk = grammar.chunks[i];
    const before = used.leaves;
    keepLeaves(grammar, renamed, from, chunk.endLeaf);
    from = chunk.endLeaf;
    if (used.leaves === before) continue;
    const size = grammar.dictionaryBytesOf(i);
    memory.copy(grammar.dictionaries + dictionaryBytes, grammar.dictionaries + chunk.dictionary, size);
    const kept = grammar.chunks[chunks++];
    kept.endLeaf = used.leaves;
    kept.dictionary = dictionaryBytes;
    kept.tokenCount = chunk.tokenCount;
    dictionaryBytes += size;
  }
  keepLeaves(grammar, renamed, from, leaves);
  grammar.leafStarts[used.leaves] = used.payloadBytes;
  used.chunks = chunks;
  used.dictionaryBytes = dictionaryBytes;
}

function keepRules(grammar: Grammar, renamed: SymbolMap): void {
  const children = grammar.children;
  let kept: u32 = 0;
  let keptChildren: u32 = 0;
  for (let id: u32 = 0; id < grammar.used.rules; id++) {
    if (renamed[ruleSymbol(id)] === UNMAPPED) continue;
    const rule = grammar.rules[id];
    const first = rule.firstChild;
    const end = first + rule.arity;
    grammar.rules[kept].firstChild = keptChildren;
    grammar.rules[kept].length = rule.length;
    for (let i = first; i < end; i++) children[keptChildren++] = renamed[children[i]];
    grammar.rulePrints[kept] = grammar.rulePrints[id];
    grammar.ruleSteps[kept] = grammar.ruleSteps[id];
    renamed[ruleSymbol(id)] = ruleSymbol(kept++);
  }
  grammar.rules[kept].firstChild = keptChildren;
  grammar.used.rules = kept;
  grammar.used.children = keptChildren;
}

/**
 * For a grammar with edit tables, which then need `grammarRefill`. `roots` holds the 32-bit symbols to keep, and gets
 * their new ones. If memory runs out, nothing has changed.
 */
export function grammarCollect(index: IndexHeader, roots: Bytes): void {
  const grammar = grammarOf(index);
  const renamed = new SymbolMap(grammar.used.leaves, grammar.used.rules);
  const symbols = Span.at<u32>(roots.address);
  countSteps(grammar.used.leaves + grammar.used.children);
  for (let i: u32 = 0; i < roots.size / 4; i++) renamed[symbols[i]] = 0;
  markUsed(grammar, renamed);
  keepChunks(grammar, renamed);
  keepRules(grammar, renamed);
  grammar.entered = 0;
  for (let i: u32 = 0; i < roots.size / 4; i++) symbols[i] = renamed[symbols[i]];
}
