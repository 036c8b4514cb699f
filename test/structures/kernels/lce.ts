// The grammar's comparisons, between any two roots of a store.

import { grammarOf } from '../../../assembly/backends/grammar/layout';
import { Comparer } from '../../../assembly/backends/grammar/lce';
import { IndexHeader } from '../../../assembly/base/text/header';

export function comparerOpen(index: IndexHeader, firstRoot: u32, secondRoot: u32): Comparer {
  return new Comparer(grammarOf(index), firstRoot, secondRoot);
}

export function commonPrefix(comparer: Comparer, first: u32, second: u32, limit: u32): u32 {
  return comparer.commonPrefix(first, second, limit);
}

export function commonSuffix(comparer: Comparer, first: u32, second: u32, limit: u32): u32 {
  return comparer.commonSuffix(first, second, limit);
}

export function difference(comparer: Comparer): i32 {
  return comparer.difference;
}
