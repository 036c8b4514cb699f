import { expect, test } from 'vitest';
import { Table } from '../../src/collection/table.ts';
import { changeTable } from '../../src/collection/write/change-table.ts';
import { randomInts } from '../support/texts.js';

function pagesInMemory(maxRows) {
  const nodes = [];
  const counts = { loads: 0 };
  async function load({ key, file }, height) {
    counts.loads++;
    expect([nodes[file].height, nodes[file].rows[0].key]).toEqual([height, key]);
    return nodes[file];
  }
  const editor = {
    pageWeight: maxRows,
    rootWeight: maxRows,
    weigh: ({ rows }) => rows.map(() => 1),
    save: async (node) => nodes.push(node) - 1,
  };
  return { nodes, counts, load, editor };
}

const keyOf = (number) => String(number).padStart(6, '0');
const put = (number, value = 0) => ({ key: keyOf(number), row: { key: keyOf(number), value } });

test('a table follows a Map through random changes, in nodes that are never too full', async () => {
  const next = randomInts(3);
  const { nodes, load, editor } = pagesInMemory(6);
  const model = new Map();
  let root = { height: 0, rows: [] };
  let tallest = 0;
  for (let round = 0; round < 90; round++) {
    const removing = round % 30 >= 20;
    const numbers =
      round % 30 === 29
        ? [...model.keys()].map(Number)
        : Array.from({ length: next(removing ? 500 : 40) }, () => next(600));
    const changes = [...new Set(numbers)]
      .sort((a, b) => a - b)
      .map((n) => (removing ? { key: keyOf(n) } : put(n, round)));
    root = await changeTable(new Table(root, load), changes, editor);
    for (const { key, row } of changes) row ? model.set(key, row) : model.delete(key);
    const table = new Table(root, load);
    expect(await table.rows()).toEqual([...model.keys()].sort().map((key) => model.get(key)));
    const key = keyOf(next(600));
    expect(await table.get(key)).toEqual(model.get(key));
    tallest = Math.max(tallest, root.height);
  }
  expect(tallest).toBeGreaterThanOrEqual(3);
  expect(root).toEqual({ height: 0, rows: [] });
  expect(nodes.every(({ rows }) => rows.length >= 1 && rows.length <= 6)).toBe(true);
});

test.each([
  ['ascending', (i) => i],
  ['descending', (i) => 2000 - i],
  ['scattered', (i) => (i * 797) % 2000],
])('one %s change at a time reads and writes a few pages for each level', async (_, numberAt) => {
  const { nodes, counts, load, editor } = pagesInMemory(16);
  let root = { height: 0, rows: [] };
  for (let i = 0; i < 2000; i++) {
    const [loads, saves] = [counts.loads, nodes.length];
    root = await changeTable(new Table(root, load), [put(numberAt(i))], editor);
    expect(Math.max(counts.loads - loads, nodes.length - saves)).toBeLessThanOrEqual(2 * root.height);
  }
  expect(root.height).toBeLessThanOrEqual(3);
  expect((await new Table(root, load).pages()).length).toBeLessThan(2000 / 6);
});
