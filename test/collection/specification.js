// Reads a collection by docs/internals/collection-format.md, with none of the product's code for collections.

import { expect } from 'vitest';
import { decompress, loadIndex } from '../../src/index.ts';
import { pagesOf, textOfPages } from './paged-format.js';
import { text } from './support.js';

export const fieldsOf = (file) => decompress(file.subarray(8, -4));

const hex = (number, digits) => number.toString(16).padStart(digits, '0');
const nameOf = (high, low, kind) => `${hex(high, 8)}${hex(low, 8)}.${kind}`;
const times = (count, read) => Array.from({ length: count }, read);

/** How many numbers a row of each table has in versions 1 and 2, and whether it has metadata in version 2. */
const TABLES = { documents: [3, 4, true], segments: [5, 7], extents: [0, 2], recent: [0, 9, true] };

/** The rows of a table. A document's first number is then its start. */
function readRows(files, fields, table) {
  const [height, count] = [fields.number(), fields.number()];
  const rows = fields.keys(count).map((key) => ({ key, numbers: [] }));
  const columns = height > 0 ? 4 : TABLES[table][fields.version - 1];
  for (let column = 0; column < columns; column++) for (const row of rows) row.numbers.push(fields.number());
  if (height > 0)
    return rows.flatMap(({ numbers: [high, low] }) => readRows(files, open(files, nameOf(high, low, 'page')), table));
  if (!TABLES[table][2]) return rows;
  const metadata = fields.version === 2 ? fields.keys(count) : [];
  let end = 0;
  return rows.map(({ key, numbers: [gap, head, ...others] }, i) => {
    const start = end + (gap % 2 === 0 ? gap / 2 : -(gap + 1) / 2);
    end = start + head;
    return { key, metadata: metadata[i], numbers: [start, head, ...(fields.version === 1 ? [0] : others)] };
  });
}

function open(files, name) {
  const bytes = [...fieldsOf(files.get(name))].reverse();
  function number() {
    const byte = bytes.pop();
    return byte < 128 ? byte : byte - 128 + 128 * number();
  }
  function key(previous = '') {
    let key = previous.slice(0, number());
    for (let byte = bytes.pop(); byte !== 255; byte = bytes.pop()) key += String.fromCharCode(byte);
    return key;
  }
  function keys(count) {
    const all = [];
    while (all.length < count) all.push(key(all.at(-1)));
    return all;
  }
  /** The last entry of each key. */
  function tail() {
    const entries = [];
    for (let count = number(); count > 0; count--) entries.push([key(entries.at(-1)?.[0]), number(), number()]);
    return new Map(
      entries.map(([key, position, length]) => [key, { position, bytes: text(times(length, () => bytes.pop())) }]),
    );
  }
  return { version: files.get(name)[7], number, keys, tail, hasMore: () => bytes.length > 0 };
}

function readTails(files, manifest) {
  manifest.number();
  times(manifest.number(), manifest.number);
  const stored = times(manifest.number(), () => times(6, manifest.number));
  const tails = stored.map(([last, , high, low]) => ({ last, entries: open(files, nameOf(high, low, 'tail')).tail() }));
  return [...tails, { last: Infinity, entries: manifest.tail() }];
}

function readLedger({ number }) {
  return { fence: number(), reservedUntil: number(), receipts: times(number(), () => times(2, number)) };
}

/** Each document's text and metadata, by name, and the ledger if there is one. */
export async function readBySpecification(files) {
  const manifest = open(files, 'manifest');
  times(7, manifest.number);
  const names = Object.keys(TABLES).slice(0, 2 * manifest.version);
  const [documents, segments, extents = [], recent = []] = names.map((table) => readRows(files, manifest, table));
  const tails = manifest.version === 2 ? readTails(files, manifest) : [];
  let whole = '';
  for (const { key, numbers } of segments) {
    expect(key).toBe(hex(whole.length, 14));
    const [length, high, low, , , directoryBytes, lines] = numbers;
    const file = files.get(nameOf(high, low, 'segment'));
    const content = text(
      directoryBytes > 0 ? textOfPages(pagesOf(file, directoryBytes)) : (await loadIndex(file)).extract(),
    );
    expect([content.length, content.split('\n').length]).toEqual([length, lines || expect.any(Number)]);
    whole += content;
  }
  const found = { texts: {}, metadata: {}, ledger: manifest.hasMore() ? readLedger(manifest) : undefined };
  expect(manifest.hasMore()).toBe(false);
  for (const { key, metadata, numbers } of new Map([...documents, ...recent].map((row) => [row.key, row])).values()) {
    const [start, head, rest, , unpacked = 0, isRemoved, first, span] = numbers;
    let content = whole.slice(start, start + head);
    while (content.length < head + rest) {
      const [from, length] = extents.find((row) => row.key === hex(start, 14) + hex(content.length, 14)).numbers;
      content += whole.slice(from, from + length);
    }
    for (const [i, { last, entries }] of tails.entries()) {
      const entry = last >= first && (tails[i - 1]?.last ?? -1) < first + span && entries.get(key);
      if (entry) content += entry.bytes.slice(content.length - entry.position);
    }
    if (isRemoved) continue;
    expect(content.length).toBe(head + rest + unpacked);
    const decode = (bytes) => Buffer.from(bytes, 'latin1').toString();
    found.texts[decode(key)] = content;
    if (metadata) found.metadata[decode(key)] = JSON.parse(decode(metadata));
  }
  return found;
}
