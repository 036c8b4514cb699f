// Puts tails together, and writes them.

import { concatenate } from '../../../input/bytes.js';
import { type Portion, TAIL_FORMAT, Tail } from '../tail.js';
import { FieldWriter, seal } from './fields.js';

/** Of portions in the order of their commits. One that goes on where its document's last one ends is joined to it. */
export function tailOf(portions: readonly Portion[]): Tail {
  const groups: { key: string; position: number; length: number; parts: Uint8Array[] }[] = [];
  const latest = new Map<string, (typeof groups)[number]>();
  for (const { key, position, bytes } of portions) {
    let group = latest.get(key);
    if (!group || position === 0 || position !== group.position + group.length) {
      group = { key, position, length: 0, parts: [] };
      groups.push(group);
      latest.set(key, group);
    }
    group.length += bytes.length;
    group.parts.push(bytes);
  }
  return new Tail(groups, concatenate(groups.flatMap(({ parts }) => parts)));
}

/** All the fields so far, and then a tail. */
export function withTail(writer: FieldWriter, { entries, text }: Tail): Uint8Array {
  writer.number(entries.length);
  for (const [i, { key, position, bytes }] of entries.entries()) {
    writer.key(key, entries[i - 1]?.key ?? '');
    writer.number(position);
    writer.number(bytes.length);
  }
  return concatenate([writer.finish(), text]);
}

export function writeTail(tail: Tail): Promise<Uint8Array> {
  return seal(TAIL_FORMAT, withTail(new FieldWriter(), tail));
}
