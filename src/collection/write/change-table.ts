// Changes a table. It writes new pages along the paths of its changes, and shares all the others.

import type { FileReference } from '../format/files.js';
import type { BranchRow, Row, TableNode } from '../format/nodes.js';
import type { Table } from '../table.js';

/** Puts a row under a key, or takes away the one that is there. */
export interface Change<R extends Row> extends Row {
  row: R | undefined;
}

/** What `changeTable` needs of its caller. */
export interface Editor<R extends Row> {
  /** The most that the rows of a page may weigh together, and those of the root, which is at least a quarter of that. */
  pageWeight: number;
  rootWeight: number;
  /** Of each row. None is above a quarter of `pageWeight`. */
  weigh(node: TableNode<R>): number[];
  save(node: TableNode<R>): Promise<FileReference>;
  /** Called for each change, with the row that had its key. */
  onChange?(change: Change<R>, old: R | undefined): void;
}

function changeLeaf<R extends Row>(rows: readonly R[], changes: readonly Change<R>[], editor: Editor<R>): R[] {
  const merged: R[] = [];
  let next = 0;
  for (const change of changes) {
    while (next < rows.length && (rows[next] as R).key < change.key) merged.push(rows[next++] as R);
    const old = rows[next]?.key === change.key ? rows[next++] : undefined;
    editor.onChange?.(change, old);
    if (change.row) merged.push(change.row);
  }
  return merged.concat(rows.slice(next));
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Saves rows in few pages, which are about equally full. */
async function savePages<R extends Row>(node: TableNode<R>, editor: Editor<R>): Promise<BranchRow[]> {
  const weights = editor.weigh(node);
  const branches: BranchRow[] = [];
  for (let left = sum(weights), end = 0; end < weights.length;) {
    const [start, share] = [end, left / Math.ceil(left / editor.pageWeight)];
    let weight = 0;
    while (weight < share && weight + (weights[end] as number) <= editor.pageWeight) weight += weights[end++] as number;
    left -= weight;
    const rows = node.rows.slice(start, end);
    branches.push({ key: (rows[0] as Row).key, file: await editor.save({ height: node.height, rows }) });
  }
  return branches;
}

/** The root of a table with these changes, which are sorted by key. The table stays as it is. */
export async function changeTable<R extends Row>(
  table: Table<R>,
  changes: readonly Change<R>[],
  editor: Editor<R>,
): Promise<TableNode<R>> {
  let root = { height: table.root.height, rows: await changedRows(table, table.root, changes, editor) };
  const fits = (node: TableNode<R>): boolean => sum(editor.weigh(node)) <= editor.rootWeight;
  while (root.height > 0 && root.rows.length === 1) {
    const child = await table.load(root.rows[0] as BranchRow, root.height - 1);
    if (!fits(child)) break;
    root = child;
  }
  while (!fits(root)) root = { height: root.height + 1, rows: await savePages(root, editor) };
  return root.rows.length > 0 ? root : { height: 0, rows: [] };
}

/** There may be too many of them for one node. */
async function changedRows<R extends Row>(
  table: Table<R>,
  node: TableNode<R>,
  changes: readonly Change<R>[],
  editor: Editor<R>,
): Promise<TableNode<R>['rows']> {
  if (node.height === 0) return changeLeaf(node.rows as R[], changes, editor);
  const height = node.height - 1;
  const branches: BranchRow[][] = [];
  /** The rows of the latest children that were changed. While they are few, the next child joins them. */
  let unsaved: TableNode<R>['rows'] = [];
  let next = 0;
  for (const [i, branch] of (node.rows as BranchRow[]).entries()) {
    const bound = node.rows[i + 1]?.key;
    const first = next;
    while (next < changes.length && (bound === undefined || (changes[next] as Row).key < bound)) next++;
    if (next === first && unsaved.length === 0) {
      branches.push([branch]);
      continue;
    }
    const child = await table.load(branch, height);
    unsaved = unsaved.concat(await changedRows(table, child, changes.slice(first, next), editor));
    if (sum(editor.weigh({ height, rows: unsaved })) < editor.pageWeight / 3) continue;
    branches.push(await savePages({ height, rows: unsaved }, editor));
    unsaved = [];
  }
  branches.push(await savePages({ height, rows: unsaved }, editor));
  return branches.flat();
}
