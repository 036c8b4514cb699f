// SQLite as a store, through better-sqlite3: in WAL mode, with a flush at every commit, and one row for each write.

import { strictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Store } from './store.js';

/** The part of better-sqlite3 that is used here. */
interface Database {
  pragma(statement: string, options: { simple: true }): unknown;
  exec(statements: string): void;
  prepare(statement: string): { run(...values: unknown[]): void; all(...values: unknown[]): { bytes: Buffer }[] };
  close(): void;
}

/** `installation` is the folder in which better-sqlite3 was installed. */
export function openSqlite(installation: string, folder: string): Store {
  const Sqlite: new (path: string) => Database = createRequire(join(installation, 'package.json'))('better-sqlite3');
  const database = new Sqlite(join(folder, 'store.db'));
  strictEqual(database.pragma('journal_mode = WAL', { simple: true }), 'wal');
  // An index of the names would make every commit write more pages, and only the check reads by name.
  database.exec('PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS writes (name TEXT, bytes BLOB)');
  const insert = database.prepare('INSERT INTO writes VALUES (?, ?)');
  const select = database.prepare('SELECT bytes FROM writes WHERE name = ? ORDER BY rowid');
  const write = (name: string, bytes: Buffer): void => insert.run(name, bytes);
  return {
    add: write,
    append: write,
    read: (name) => Buffer.concat(select.all(name).map(({ bytes }) => bytes)),
    reclaim: () => database.exec('VACUUM'),
    close: () => database.close(),
  };
}
