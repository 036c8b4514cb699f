// Modes and times through `add` and `restore`, and metadata in `list` and `info`.

import { chmodSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withDocuments } from './collections.js';
import { expectFailure, folder } from './run.js';

test('list shows metadata only when asked, info that of one document, and both keep it text', async () => {
  const metadata = { author: 'Ann\t\x1b[2J', 'a\nb': '' };
  const { ok, run } = await withDocuments({ page: { source: 'text', metadata }, plain: '' });
  const json = async (command) => JSON.parse((await ok(`${command} --json`)).stdout);
  const [page, plain] = [
    { name: 'page', length: 4 },
    { name: 'plain', length: 0 },
  ];
  expect((await ok('list c -l')).stdout).toBe('4  page\n0  plain\n');
  expect((await ok('list c --metadata')).stdout).toBe('page\tauthor=Ann\\t\\x1b[2J\ta\\nb=\nplain\n');
  expect(await json('list c')).toEqual([page, plain]);
  expect(await json('list c --metadata')).toEqual([{ ...page, metadata }, plain]);
  expect(await json('info c --document page')).toEqual({ ...page, metadata });
  expect((await ok('info c --document page')).stdout).toMatch(/^text +4 bytes\nmetadata author +Ann\\t\\x1b\[2J$/m);
  expectFailure(await run('info c --document gone'), 1, /has no document named gone/);
});

describe.skipIf(process.platform === 'win32')('on Unix', () => {
  const stampOf = (path) => {
    const { mode, mtimeNs } = statSync(path, { bigint: true });
    return [Number(mode) & 0o7777, mtimeNs];
  };

  /** The mode, the seconds since 1970, and how the time is written. */
  const FILES = {
    secret: [0o600, '1000000000', '2001-09-09T01:46:40Z'],
    shared: [0o666, '1700000000.001953125', '2023-11-14T22:13:20.001953125Z'],
    old: [0o444, '-86400.25', '1969-12-30T23:59:59.75Z'],
    program: [0o6755, '0', '1970-01-01T00:00:00Z'],
  };

  test('add keeps modes and times, and restore sets them, without set-id bits and whatever it replaces', async () => {
    const names = Object.keys(FILES);
    const { ok, path } = folder({ ...Object.fromEntries(names.map((name) => [name, name])), 'out/secret': '' });
    for (const [name, [mode, seconds]] of Object.entries(FILES)) {
      chmodSync(path(name), mode);
      utimesSync(path(name), 0, seconds);
    }
    await ok(['add', 'c', ...names]);
    await ok('add c --name piped', 'text');
    await ok('restore c -fo out');
    const listed = JSON.parse((await ok('list c --metadata --json')).stdout);
    const metadataOf = (wanted) => listed.find(({ name }) => name === wanted).metadata;
    for (const [name, [mode, , mtime]] of Object.entries(FILES)) {
      expect(metadataOf(name)).toEqual({ mode: mode.toString(8).padStart(4, '0'), mtime });
      expect(stampOf(path(`out/${name}`)), name).toEqual([mode & 0o777, stampOf(path(name))[1]]);
    }
    expect(metadataOf('piped')).toBeUndefined();
  });

  test.each([
    { mode: 'draft', mtime: 'yesterday' },
    { mode: '7', mtime: '2020-13-45T00:00:00Z' },
  ])('restore passes over %j', async (metadata) => {
    const { ok, path } = await withDocuments({ odd: { source: 'text', metadata }, plain: 'text' });
    await ok('restore c -o out');
    const [odd, plain] = ['odd', 'plain'].map((name) => statSync(path(`out/${name}`)));
    expect([odd.mode, odd.mtime.getFullYear()]).toEqual([plain.mode, plain.mtime.getFullYear()]);
  });

  test("append brings a document's time up to date, and keeps the rest", async () => {
    const metadata = { mode: '0640', mtime: '2001-09-09T01:46:40Z', author: 'Ann' };
    const { ok } = await withDocuments({ log: { source: 'one\n', metadata } });
    const began = Date.now();
    await ok('append c --document log', 'two\n');
    const { mtime, ...rest } = JSON.parse((await ok('info c --document log --json')).stdout).metadata;
    expect(rest).toEqual({ mode: '0640', author: 'Ann' });
    expect(Date.parse(mtime)).toBeGreaterThanOrEqual(began);
  });
});
