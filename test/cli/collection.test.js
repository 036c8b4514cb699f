// The commands on collections. Their segments, locks and crashes are tested in test/collection.

import { once } from 'node:events';
import { existsSync, statSync, truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decompress } from '../../src/index.js';
import { expectSameBytes } from '../support/assertions.js';
import { prose, randomBytes, utf8 } from '../support/texts.js';
import { contents, withDocuments } from './collections.js';
import { expectFailure, folder, IS_LINUX, preload, SUCCESS } from './run.js';

test('files are added under their relative paths, listed, verified and restored', async () => {
  const { ok, path, read } = folder({ 'in/a': 'one', 'in/sub/é b': 'two', 'in/empty': '', other: 'three' });
  await ok('add c ./in/ in/sub/../../other in/a');
  await ok('add c --name in/a', 'replaced');
  expect(await contents(path('c'))).toEqual({
    'in/a': 'replaced',
    'in/empty': '',
    'in/sub/é b': 'two',
    other: 'three',
  });
  expect((await ok('list c -l in/')).stdout).toBe('8  in/a\n0  in/empty\n3  in/sub/é b\n');
  expect((await ok('verify c')).stdout).toMatch(/^4 documents( in \d segments?)?, all intact\n$/);
  await ok('restore c -o out');
  expect(['in/a', 'in/empty', 'in/sub/é b', 'other'].map((name) => read(`out/${name}`)).join()).toBe(
    'replaced,,two,three',
  );
});

test('a missing path, or two files under one name, adds nothing', async () => {
  const { run, path } = await withDocuments({}, { a: 'one', 'in/a': 'two' });
  expectFailure(await run('add c a gone'), 1, /gone: no such file/);
  expectFailure(await run('add c -C in a ../a'), 1, /in\/a and in\/\.\.\/a would both be named a/);
  expect(await contents(path('c'))).toEqual({});
});

test('add without a collection leaves the first folder as it is', async () => {
  const { run, list } = folder({ 'v1/a': 'one', 'v2/a': 'two' });
  expectFailure(await run('add v1 v2'), 1, /v1: holds other files, .*name the collection first/);
  expect(list('v1')).toEqual(['a']);
});

test('remove takes names and folders, and reclaim frees their space', async () => {
  const { ok, run, path } = await withDocuments({
    'big/1': randomBytes(50_000),
    'big/2': 'x',
    bigger: 'kept',
    'odd/1': 'y',
    one: 'z',
  });
  expectFailure(await run('remove c bigger gone'), 1, /c: has no document named gone/);
  await ok('remove c big odd/ one');
  await ok('reclaim c');
  const info = JSON.parse((await ok('info c --json')).stdout);
  expect([info.documents, info.removedLength, info.storedBytes < 2000]).toEqual([1, 0, true]);
  expect(await contents(path('c'))).toEqual({ bigger: 'kept' });
});

test('--document points a query at one document', async () => {
  const text = `first\n${Buffer.from(prose(5000))}\nlast`;
  const { ok, run } = await withDocuments({ before: 'other', doc: text }, { plain: text });
  for (const query of ['extract --lines 2:2', 'factorize -r 3:4500 -s lzd', 'profile --csv -r 9:']) {
    const [ours, expected] = await Promise.all([ok(`${query} c --document doc`), ok(`${query} plain`)]);
    expect(ours.stdout).toBe(expected.stdout);
  }
  expectFailure(await run('extract c'), 2, /c: is a collection; choose one of its documents with --document/);
  expectFailure(await run('extract c --document doc -fo c/manifest'), 1, /c\/manifest: is inside the input/);
});

test('--base names another document', async () => {
  const old = randomBytes(20_000);
  const revised = old.with(10_000, old[10_000] ^ 1);
  const { bytes } = await (await withDocuments({ old, revised })).ok(
    'compress c --document revised --format zstd --base old',
  );
  expect(bytes.length).toBeLessThan(200);
  expectSameBytes(decompress(bytes, { base: old }), revised);
  expect(() => decompress(bytes, { base: old.with(0, old[0] ^ 1) })).toThrow(/checksum/);
});

test('grep takes documents for files, and no match spans two', async () => {
  const { ok } = await withDocuments({ a: 'x\nbanana\nba', b: 'n', c: 'urban\r\n' });
  expect((await ok('grep -n ban c')).stdout).toBe('a:2:banana\nc:1:urban\r\n');
  expect((await ok('grep -h ban c')).stdout).toBe('banana\nurban\r\n');
  expect((await ok('grep -c ban c')).stdout).toBe('a:1\nb:0\nc:1\n');
});

/** Serves the folder's files, and returns the host. */
async function serve({ path, read }) {
  const server = createServer(({ url }, response) => {
    const { pathname } = new URL(url, 'http://host');
    if (existsSync(path(pathname))) response.end(read(pathname));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return `127.0.0.1:${server.address().port}`;
}

test("a URL's user, password and query are never printed", async () => {
  const here = await withDocuments({ a: 'one\n' }, { plain: 'one\n' });
  const host = await serve(here);
  const [url, missing] = ['c', 'gone'].map((name) => `http://secret:se@cret@${host}/${name}?sig=secret@secret#secret`);
  expect((await here.ok(`grep one ${url} plain`)).stdout).toBe(`http://${host}/c/a:one\nplain:one\n`);
  const commands = [`list ${missing}`, `extract ${url} --document b`, `remove ${url} a`, `measure ${url}`, url];
  for (const command of [...commands, `extract plain --output=${url}`, `list http://secret:se/cret@${host}/c`]) {
    const { status, stderr } = await here.run(command);
    expect([status > 0, stderr]).toEqual([true, expect.stringContaining('http://')]);
    expect(stderr).not.toContain('cret');
  }
});

test('a collection behind a URL is read, and cannot be changed', async () => {
  const here = await withDocuments({ a: 'one\n', b: 'two\n' });
  const { ok, run } = here;
  const url = `http://${await serve(here)}/c`;
  expect((await ok(`grep two ${url}`)).stdout).toBe('b:two\n');
  expectFailure(await run(`remove ${url} a`), 1, /behind a URL can only be read/);
});

test('verify names a damaged file and what is lost with it, and restore leaves no part of that', async () => {
  const { run, path, list } = await withDocuments({ doc: randomBytes(200_000) });
  const segment = list('c').find((name) => name.endsWith('.segment'));
  truncateSync(path(`c/${segment}`), 100);
  const { status, stdout, stderr } = await run('verify c');
  expect([status, stdout, stderr]).toEqual([1, '', expect.stringContaining(segment)]);
  expect(stderr).toMatch(/cannot read doc\nlzslice: c: has 1 missing or damaged file\n$/);
  expectFailure(await run('restore c -o out'), 1, new RegExp(`doc: skipped: .*${segment}`));
  expect(list('out')).toEqual([]);
});

test('a name stays text in a list, and is exact in JSON', async () => {
  const name = 'a\n\x1b[2J\u202e';
  const { ok } = await withDocuments({ [name]: utf8('x') });
  expect((await ok('list c')).stdout).toBe('a\\n\\x1b[2J\\u{202e}\n');
  expect(JSON.parse((await ok('list c --json')).stdout)).toEqual([{ name, length: 1 }]);
});

test.each([
  ['p/conf', 'p/conf/a'],
  ['p/conf/a/b', 'p/conf'],
  ['/p//conf', 'p/conf'],
])('of %s and a newer %s, restore gives the newer, and the older on request', async (older, newer) => {
  const { ok, run, read } = await withDocuments({ [newer]: 'oldest', [older]: 'old', 'p/confer': 'other' });
  await ok(`add c --name ${newer}`, 'new');
  expectFailure(await run('restore c -o out'), 1, `${older}: skipped: the newer document ${newer} takes its place`);
  await ok(`restore c ${older} -o alone`);
  expect([`out/${newer}`, 'out/p/confer', `alone/${older}`].map(read).join()).toBe('new,other,old');
});

test('restore overwrites nothing without --force', async () => {
  const { run, ok, read, list } = await withDocuments({ a: 'new', b: 'new', c: 'unwanted' }, { 'out/a': 'old' });
  expectFailure(await run('restore c a b -o out'), 1, /out\/a: already exists; use --force/);
  expect([read('out/a'), read('out/b')].join()).toBe('old,new');
  await ok('restore c a -fo out');
  expect([read('out/a').toString(), list('out')]).toEqual(['new', ['a', 'b']]);
});

describe.skipIf(process.platform === 'win32')('on Unix', () => {
  test('restore stays inside its folder, whatever the names and links', async () => {
    const names = [
      '../victim',
      'a/../../victim',
      'nul\0',
      '.',
      'door/victim',
      'link',
      'hard',
      '/abs',
      'abs',
      'abs/below',
    ];
    const here = await withDocuments(Object.fromEntries(names.map((name) => [name, name])), { victim: 'safe' });
    const script =
      'mkdir out; ln -s .. out/door; ln -s ../victim out/link; ln victim out/hard; lzslice restore c -fo out';
    const { status, stderr } = await here.shell(script);
    const skipped = [...stderr.matchAll(/^lzslice: (.*): skipped: /gm)].map((match) => match[1]);
    expect([status, skipped]).toEqual([
      1,
      ['../victim', 'a/../../victim', 'nul\\x00', '.', 'door/victim', '/abs', 'abs'],
    ]);
    expect(['victim', 'out/link', 'out/hard', 'out/abs/below'].map(here.read).join()).toBe('safe,link,hard,abs/below');
    expect([here.list(), here.list('out')]).toEqual([
      ['c', 'out', 'victim'],
      ['abs', 'door', 'hard', 'link'],
    ]);
  });

  test('all the folders on the way to a new collection are flushed', async () => {
    const { ok, path } = folder();
    const { stdout } = await ok('add a/b/c --name doc', 'text', preload('trace-files.js'));
    for (const name of ['.', 'a', 'a/b', 'a/b/c']) expect(stdout).toContain(`flush ${statSync(path(name)).ino}\n`);
  });

  test('restore does not write into the collection', async () => {
    const { run, path } = await withDocuments({ 'c/manifest': 'junk' });
    expectFailure(await run('restore c -fo .'), 1, /c is the collection itself/);
    expect(await contents(path('c'))).toEqual({ 'c/manifest': 'junk' });
  });

  test.runIf(IS_LINUX)('add warns of each file that it skips', async () => {
    const { shell, path } = folder({ file: 'kept' });
    const script = String.raw`mkdir hollow; mkfifo fifo; ln -s file link; echo > $(printf 'z\351'); lzslice add c .`;
    const { status, stderr } = await shell(script);
    expect(stderr.split('\n')).toEqual([
      'lzslice: note: ./c is skipped: it is the collection itself',
      'lzslice: note: ./fifo is skipped: it is not a regular file',
      'lzslice: note: ./hollow is skipped: it is an empty folder',
      'lzslice: note: ./link is skipped: it is a symbolic link',
      String.raw`lzslice: ./z\xe9: skipped: its name is not UTF-8; rename it, or add it with --name`,
      '',
    ]);
    expect([status, await contents(path('c'))]).toEqual([1, { file: 'kept' }]);
  });

  test('a private file makes a private collection, and comes back private', async () => {
    const { shell, mode } = folder({ secret: 'text' });
    expect(await shell('chmod 600 secret; lzslice add c secret && lzslice restore c -o out')).toMatchObject(SUCCESS);
    expect(['c', 'c/manifest', 'out', 'out/secret'].map(mode)).toEqual([0o700, 0o600, 0o700, 0o600]);
  });
});

test('add --no-paged makes an archive, which reclaim converts only when it is told to', async () => {
  const text = prose(1_500_000);
  const { ok, list, read } = folder({ text });
  const magic = () =>
    list('c').flatMap((name) => (name.endsWith('.segment') ? read(`c/${name}`).toString('latin1', 1, 4) : []));
  for (const [command, expected] of [
    ['add c text --no-paged', 'LZI'],
    ['reclaim c', 'LZI'],
    ['reclaim c --paged', 'LZS'],
    ['reclaim c', 'LZS'],
    ['reclaim c --no-paged', 'LZI'],
  ]) {
    await ok(command);
    expect(magic(), command).toEqual([expected]);
  }
  expectSameBytes((await ok('extract c --document text')).bytes, text);
});
