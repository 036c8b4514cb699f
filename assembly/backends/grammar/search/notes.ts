// What one search has learnt about a symbol. Its parts share one note for each, which starts out empty.

import { Bytes } from '../../../base/memory/list';
import { IndexHeader } from '../../../base/text/header';
import { grammarOf } from '../layout';
import { recordsFor } from './paged-map';

export enum Fact {
  /** The tally has filled in `count`, and the next three facts. */
  Counted = 1,
  /** The symbol's first gram is not in the pattern. Likewise its last. */
  StartIsClear = 2,
  EndIsClear = 4,
  /** From the tally or the climb: a match straddles one of this rule's own seams. */
  Straddled = 8,
  /** From the climb: a match may lie somewhere in it. */
  Marked = 16,
  /** From the climb: a match may straddle a seam of this rule, or of any rule above it. */
  Unsure = 32,
}

@unmanaged
export class Note {
  facts: Fact;
  /** The matches inside the symbol. */
  count: u32;

  /** Whether it has any of these facts. */
  @inline has(facts: Fact): bool {
    return (this.facts & facts) !== 0;
  }
}

/**
 * What the tally keeps for a search that pauses, as a table beside the index. The notes follow it. They are facts about
 * the pattern and a symbol alone, so they hold for any range, and after any edit that renumbers no symbol.
 */
@unmanaged
export class Notebook {
  /** How far a count of all symbols has got. */
  leaves: u32 = 0;
  rules: u32 = 0;
  /** The notes that it has room for. With none, they lie in the arena, and last for one call. */
  room: u32 = 0;

  /** Their address, or 0. */
  get notes(): usize {
    return this.room > 0 ? changetype<usize>(this) + offsetof<Notebook>() : 0;
  }
}

/** Returns an empty notebook if `table` is 0 or too small, and else null. */
export function updateNotebook(index: IndexHeader, table: usize): Bytes | null {
  const grammar = grammarOf(index);
  if (table !== 0 && changetype<Notebook>(table).room >= recordsFor(grammar.used)) return null;
  const room = recordsFor(grammar.capacity);
  const made = Bytes.zeroed(offsetof<Notebook>() + u64(room) * offsetof<Note>());
  changetype<Notebook>(made.address).room = room;
  return made;
}

/** Whether a match can straddle a seam between symbols with these facts. */
export function mayStraddle(left: Fact, right: Fact): bool {
  return ((left & Fact.EndIsClear) | (right & Fact.StartIsClear)) !== (Fact.EndIsClear | Fact.StartIsClear);
}
