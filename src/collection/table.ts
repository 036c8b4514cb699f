// A sorted table, as a B-tree whose nodes never change. The root lies in the manifest, and every other node is a page.
// Finding a row reads one page for each level.

import { countLeading } from './bisect.js';
import type { FileReference } from './format/files.js';
import type { BranchRow, Row, TableNode } from './format/nodes.js';

/** The node that a branch leads to, which must have this height. */
export type LoadNode<R extends Row> = (branch: BranchRow, height: number) => Promise<TableNode<R>>;

/** The index of the last row whose key is at most `key`, or -1. */
function lastUpTo(rows: readonly Row[], key: string): number {
  return countLeading(rows, (row) => row.key <= key) - 1;
}

export class Table<R extends Row> {
  readonly root: TableNode<R>;
  readonly load: LoadNode<R>;

  constructor(root: TableNode<R>, load: LoadNode<R>) {
    this.root = root;
    this.load = load;
  }

  /** The last row whose key is at most `key`. */
  async floor(key: string): Promise<R | undefined> {
    for (let node = this.root; ;) {
      const row = node.rows[lastUpTo(node.rows, key)];
      if (!row || node.height === 0) return row as R | undefined;
      node = await this.load(row as BranchRow, node.height - 1);
    }
  }

  async get(key: string): Promise<R | undefined> {
    const row = await this.floor(key);
    return row?.key === key ? row : undefined;
  }

  /** The rows of each leaf in turn, starting with the leaf where `from` would be. */
  async *leaves(from = '', node = this.root): AsyncGenerator<readonly R[]> {
    if (node.height === 0) return yield node.rows as R[];
    for (const branch of node.rows.slice(Math.max(0, lastUpTo(node.rows, from)))) {
      yield* this.leaves(from, await this.load(branch as BranchRow, node.height - 1));
    }
  }

  async rows(): Promise<R[]> {
    const rows: R[] = [];
    for await (const leaf of this.leaves()) rows.push(...leaf);
    return rows;
  }

  /** The files of all its pages. No leaf is read. */
  async pages(node = this.root): Promise<FileReference[]> {
    if (node.height === 0) return [];
    const branches = node.rows as BranchRow[];
    let files = branches.map(({ file }) => file);
    if (node.height === 1) return files;
    for (const branch of branches) files = files.concat(await this.pages(await this.load(branch, node.height - 1)));
    return files;
  }
}
