// A table about a grammar's symbols that all versions of a text share. Edits only add symbols, so its arrays are as long
// as the grammar has room for, and each query first enters the symbols that are new.

import { Bytes } from '../../../base/memory/list';
import { IndexHeader } from '../../../base/text/header';
import { Counts, grammarOf } from '../layout';

/** Opens such a table. A subclass adds no field, and has a method `catchUp(index, count)`. */
@unmanaged
export class SharedTable {
  /** How many of the grammar's leaves and rules are entered. */
  protected leaves: u32;
  protected rules: u32;
  /** The grammar's capacity when the table was made. */
  protected leafRoom: u32;
  protected ruleRoom: u32;
  private childRoom: u32;

  /** Where the arrays start. */
  @inline protected get body(): usize {
    return changetype<usize>(this) + offsetof<SharedTable>();
  }

  open(room: Counts): void {
    this.leaves = 0;
    this.rules = 0;
    this.leafRoom = room.leaves;
    this.ruleRoom = room.rules;
    this.childRoom = room.children;
  }

  isWhole(used: Counts): bool {
    return this.leaves === used.leaves && this.rules === used.rules;
  }

  /** Where the leaves end that one call enters, if it enters `count` symbols. */
  protected leafEnd(used: Counts, count: u32): u32 {
    return this.leaves + min(count, used.leaves - this.leaves);
  }

  /** Likewise, once the leaves are entered. Rules wait for all the leaves. */
  protected ruleEnd(used: Counts, count: u32): u32 {
    return this.rules + (this.leaves < used.leaves ? 0 : min(count, used.rules - this.rules));
  }

  hasRoomFor(used: Counts): bool {
    return used.leaves <= this.leafRoom && used.rules <= this.ruleRoom && used.children <= this.childRoom;
  }
}

/**
 * Enters up to `count` leaves and as many rules in a table and returns null, or if it is 0 or too small, returns a new
 * one. Its arrays take `bodyBytes`, and start out with every bit set.
 */
export function updateTable<T extends SharedTable>(
  index: IndexHeader,
  table: usize,
  bodyBytes: u64,
  count: u32,
): Bytes | null {
  const grammar = grammarOf(index);
  let made: Bytes | null = null;
  if (table === 0 || !changetype<SharedTable>(table).hasRoomFor(grammar.used)) {
    made = new Bytes(offsetof<SharedTable>() + bodyBytes);
    made.extend(offsetof<SharedTable>() + bodyBytes);
    table = made.address;
    memory.fill(table, 0xff, made.size);
    changetype<SharedTable>(table).open(grammar.capacity);
  }
  changetype<T>(table).catchUp(index, count);
  return made;
}

/** Whether a table of links or of line counts has every symbol. */
export function isTableWhole(index: IndexHeader, table: usize): bool {
  return changetype<SharedTable>(table).isWhole(grammarOf(index).used);
}
