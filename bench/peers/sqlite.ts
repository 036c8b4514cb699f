// SQLite as a store, through node:sqlite: in WAL mode, with a flush at every commit, and one row for each write.

import { strictEqual } from 'node:assert';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import type { Store } from './store.js';

export function openSqlite(folder: string): Store {
  const database = new DatabaseSync(join(folder, 'store.db'));
  strictEqual(database.prepare('PRAGMA journal_mode = WAL').get()?.journal_mode, 'wal');
  // An index of the names would make every commit write more pages, and only the check reads by name.
  database.exec('PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS writes (name TEXT, bytes BLOB)');
  const insert = database.prepare('INSERT INTO writes VALUES (?, ?)');
  const select = database.prepare('SELECT bytes FROM writes WHERE name = ? ORDER BY rowid');
  const write = (name: string, bytes: Buffer): void => void insert.run(name, bytes);
  return {
    add: write,
    append: write,
    read: (name) => Buffer.concat(select.all(name).map(({ bytes }) => bytes as Uint8Array)),
    reclaim: () => database.exec('VACUUM'),
    close: () => database.close(),
  };
}
