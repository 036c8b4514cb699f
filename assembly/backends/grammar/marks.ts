// Describes a range by symbols of about one size, for a diff to align. It takes O(lg n) expected steps, and O(1) for
// each mark.

import { Bytes } from '../../base/memory/list';
import { countSteps } from '../../base/steps';
import { IndexHeader } from '../../base/text/header';
import { grammarOf, isRule } from './layout';
import { newPath } from './path';

/** A stretch of a text, which starts where the last one ended. Equal marks are likely to stand for equal bytes. */
@unmanaged
export class Mark {
  key: u32;
  length: u32;
}

export function pushMark(marks: Bytes, key: u32, length: u32): void {
  const offset = marks.extend(offsetof<Mark>());
  const mark = changetype<Mark>(marks.address + offset);
  mark.key = key;
  mark.length = length;
}

/** The highest symbols of at most `grain` bytes, which is no less than a leaf. The copies in a run come in groups. */
export function markSymbols(index: IndexHeader, start: u32, end: u32, grain: u32): Bytes {
  const grammar = grammarOf(index);
  const marks = new Bytes(0);
  for (let node = newPath().aim(grammar, index.root); start < end; countSteps(1)) {
    node = node.moveTo(grammar, start);
    if (isRule(node.symbol) && (node.length > grain || node.start < start)) node = node.enter(grammar, start);
    else {
      const group = grain - (grain % node.length) - (start - node.start);
      const length = min(group, min(node.withCopies.end, end) - start);
      pushMark(marks, node.symbol, length);
      start += length;
    }
  }
  return marks;
}
