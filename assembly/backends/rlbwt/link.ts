// Checks a built or loaded RLBWT structure and derives its search tables, in time linear in its size.

import { ensure } from '../../base/host';
import { Bytes } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { MAX_SUFFIXES } from '../../structures/suffix/arrays';
import { checkBlockTree } from './block-tree';
import { LCP_LEAF_LENGTH, REPEATS, Rlbwt, TopSymbol } from './layout';

/** Checks one use of a symbol: a leaf lies in its section; a rule is below `rules` and has one length in every use. */
function checkUse(rlbwt: Rlbwt, lengths: Span<u32>, symbol: u32, length: u32, rules: u32): void {
  if (length <= LCP_LEAF_LENGTH) {
    ensure((symbol & 3) < 3 && (symbol >> 2) + (length << (symbol & 3)) <= rlbwt.leafBytes);
    return;
  }
  ensure(symbol < rules && (lengths[symbol] === 0 || lengths[symbol] === length));
  lengths[symbol] = length;
}

function checkLcpGrammar(rlbwt: Rlbwt, suffixes: u32): void {
  const lengths = Span.zeroed<u32>(rlbwt.ruleCount);
  let start: u32 = 0;
  for (let i: u32 = 0; i < rlbwt.topCount; i++) {
    const top = rlbwt.top[i];
    ensure(top.end > start);
    checkUse(rlbwt, lengths, top.symbol, top.end - start, rlbwt.ruleCount);
    start = top.end;
  }
  ensure(start === suffixes);
  for (let i = i32(rlbwt.ruleCount) - 1; i >= 0; i--) {
    const rule = rlbwt.rules[i];
    ensure(rule.split > 0 && rule.split < lengths[i] && u32(abs(rule.minimumDelta)) <= suffixes);
    checkUse(rlbwt, lengths, rule.left, rule.split, i);
    if (rule.right === REPEATS) ensure(lengths[i] % rule.split === 0);
    else checkUse(rlbwt, lengths, rule.right, lengths[i] - rule.split, i);
  }
  lengths.release();
}

/** Checks the LCP grammar of a structure whose sections fill it, and appends the tables that its search needs. */
export function linkLcpGrammar(structure: Bytes, suffixes: u32): void {
  let rlbwt = changetype<Rlbwt>(structure.address);
  checkLcpGrammar(rlbwt, suffixes);
  structure.extend(rlbwt.derivedBytes);
  rlbwt = changetype<Rlbwt>(structure.address);
  const minima = rlbwt.openMinima();
  minima.seal();
  minima.fillLadders();
  rlbwt.buckets.fill<TopSymbol>(rlbwt.top, rlbwt.topCount);
}

export function rlbwtLink(structure: Bytes, length: u32): void {
  const rlbwt = changetype<Rlbwt>(structure.address);
  ensure(length < MAX_SUFFIXES && structure.size >= u32(offsetof<Rlbwt>()));
  ensure(rlbwt.storedBytes === u64(structure.size));
  checkBlockTree(rlbwt.tree, rlbwt.treeBytes, length);
  linkLcpGrammar(structure, length + 1);
}
