// Files as gzip and zstd treat them: no data is exposed, overwritten or shortened, and a path means what it says.

import { once } from 'node:events';
import * as fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { buildIndex, compress } from '../../src/index.js';
import { contents } from '../cli/collections.js';
import { expectFailure, folder, IS_LINUX, outcome, preload, SUCCESS } from '../cli/run.js';

const MiB = 1024 * 1024;
const SAVED = Buffer.from((await buildIndex('banana')).save());
const IS_ROOT = process.getuid?.() === 0;

describe.skipIf(process.platform === 'win32')('permissions', () => {
  test('an output is no more readable than its input, also where it replaces a file', async () => {
    const { shell, mode } = folder({ notes: 'secret', open: 'public', old: '' });
    const script = `chmod 600 notes; chmod 644 open old
      lzslice index notes -o new && lzslice compress -fo old < notes && lzslice extract open -o public`;
    expect(await shell(script)).toMatchObject(SUCCESS);
    expect(['new', 'old', 'public'].map(mode)).toEqual([0o600, 0o600, 0o644]);
  });

  test('nor is its temporary file', async () => {
    const { start, path, list, mode } = folder({ notes: '' });
    fs.truncateSync(path('notes'), 2 ** 32);
    fs.chmodSync(path('notes'), 0o600);
    const child = start('extract notes -o out');
    const temporary = await vi.waitUntil(() => list().find((name) => name.endsWith('.tmp')), {
      timeout: 30_000,
      interval: 1,
    });
    expect(mode(temporary)).toBe(0o600);
    child.kill();
    await once(child, 'close');
  });

  test.runIf(IS_ROOT)("a group's right to read goes to that group alone, and --force keeps the owner", async () => {
    const { shell, path, mode } = folder({ notes: 'secret', old: '' });
    const script = `chown 1:2 notes; chown 3:4 old; chmod 640 notes old
      lzslice extract notes -o new && lzslice extract notes -fo old`;
    expect(await shell(script)).toMatchObject(SUCCESS);
    expect([mode('new'), fs.statSync(path('new')).gid]).toEqual([0o640, 2]);
    expect([mode('old'), fs.statSync(path('old'))]).toMatchObject([0o600, { uid: 3, gid: 4 }]);
  });
});

describe.skipIf(process.platform === 'win32')('paths', () => {
  test.each([
    'extract text -r 0:2 -fo text',
    'extract text.lzi -r 0:2 -o text.lzi -f',
    'index text -fo soft',
    'compress -fo hard < text',
    'extract text >> text',
    'profile soft --svg /dev/fd/3 3>> hard',
  ])('%s is refused, since the output is the input', async (command) => {
    const { shell, read } = folder({ text: 'banana', 'text.lzi': SAVED });
    expectFailure(await shell(`ln -s text soft; ln text hard; lzslice ${command}`), 1, /is the same file as the input/);
    expect([read('text'), read('hard')].join()).toBe('banana,banana');
    expect(read('text.lzi')).toEqual(SAVED);
  });

  test('--force writes through a dangling link, and `..` follows a linked folder', async () => {
    const { shell, read, list, path } = folder({ text: 'new', out: 'bystander' });
    const script = `mkdir -p far/in; echo old > far/out; ln -s far/in near; ln -s ../made far/in/link
      lzslice extract text -fo near/link && lzslice extract text -fo near/../out`;
    expect(await shell(script)).toMatchObject(SUCCESS);
    expect(['far/made', 'far/out', 'out'].map(read).join()).toBe('new,new,bystander');
    expect([fs.readlinkSync(path('far/in/link')), list('far')]).toEqual(['../made', ['in', 'made', 'out']]);
  });

  test('a descriptor is written where it stands, and one that was not given is refused', async () => {
    const { shell, read } = folder({ text: 'new', log: 'old ' });
    expect(await shell('lzslice extract text -fo /dev/fd/3 3>> log')).toMatchObject(SUCCESS);
    expect(read('log').toString()).toBe('old new');
    expectFailure(await shell('lzslice extract text -o /dev/fd/5'), 1, /not a descriptor that the command was given/);
  });

  test('the folder is flushed after the rename', async () => {
    const { ok, root } = folder({ out: 'old' });
    const { stdout } = await ok('extract -fo out', 'new', preload('trace-files.js'));
    expect(stdout).toBe(`rename\nflush ${fs.statSync(root).ino}\n`);
  });

  test.runIf(IS_LINUX)('a name that is not UTF-8 is read, written and shown as it is', async () => {
    const { shell, root } = folder();
    const script = String.raw`name=$(printf 'caf\351'); printf abc > $name; lzslice extract $name -o $name.2; cat $name.2
      lzslice extract $name.3`;
    const missing = String.raw`lzslice: caf\xe9.3: no such file or directory`;
    expect(await shell(script)).toMatchObject({ stdout: 'abc', stderr: `${missing}\n` });
    expect(fs.readdirSync(root, 'latin1').sort()).toEqual(['café', 'café.2']);
  });

  test('a name whose bytes a launcher has lost is refused with that cause', async () => {
    expectFailure(await folder().run('extract -o caf\ufffd', 'abc'), 2, /bytes that are not UTF-8/);
  });
});

describe('a file that changes while it is read', () => {
  /** The command has begun, and waits for its output to be taken. */
  async function changeDuring(change) {
    const { start, path } = folder({ text: Buffer.alloc(8 * MiB) });
    const child = start('extract text');
    await once(child.stdout, 'readable');
    change(path('text'));
    const result = outcome(child);
    child.stdout.resume();
    return result;
  }

  test('is a failure if it shrinks', async () => {
    const stderr = 'lzslice: text: shrank while it was read: expected 8388608 bytes, found 6291456\n';
    expect(await changeDuring((path) => fs.truncateSync(path, 6 * MiB))).toMatchObject({ status: 1, stderr });
  });

  test.each(['index text -o out', 'compress text -o out', 'append old.lzi text', 'append c --document a text'])(
    'leaves no part of its text after %s',
    async (command) => {
      const { run, ok, path, read, list } = folder({ text: '', 'old.lzi': SAVED });
      fs.truncateSync(path('text'), 32 * MiB);
      const result = await run(command, '', preload('truncate-text.js'));
      expectFailure(result, 1, /text: shrank while it was read: expected 33554432 bytes, found 1048576/);
      if (command.includes('--document')) expect((await ok('list c')).stdout).toBe('');
      else expect([list(), read('old.lzi')]).toEqual([['old.lzi', 'text'], SAVED]);
    },
  );

  test.each([1, 2])('is skipped by add on %i threads if it shrinks, and the other files are added', async (threads) => {
    const { run, ok, path } = folder({ a: 'before', text: '', z: 'after' });
    await ok('add c --name text', 'old');
    fs.truncateSync(path('text'), 32 * MiB);
    const result = await run(`add c a text z -T ${threads}`, '', preload('truncate-text.js'));
    expectFailure(result, 1, /^lzslice: text: skipped: shrank while it was read/);
    expect(await contents(path('c'))).toEqual({ a: 'before', text: 'old', z: 'after' });
  });

  const STORES = [
    'index text -o out',
    'compress text -o out',
    'append old.lzi text',
    'add c text',
    'append c --document a text',
    'compress text --format zstd -o out',
  ];

  test.each([
    ...STORES.map((command) => ['rewrite', command]),
    ['rewrite-and-grow', STORES[3]],
    ['backdate', STORES[3]],
  ])('is reported after a %s during %s', async (change, command) => {
    const { run } = folder({ text: Buffer.alloc(MiB), 'old.lzi': SAVED });
    expectFailure(await run(command, '', preload(`change-text.js?${change}`)), 1, /text: changed while it was read/);
  });

  test.each(['grow', 'rotate'])('is added without a word if it does no more than %s', async (change) => {
    const { ok } = folder({ text: Buffer.alloc(MiB) });
    await ok('add c text', '', preload(`change-text.js?${change}`));
    expect((await ok('list -l c')).stdout).toBe(`${MiB}  text\n`);
  });

  test('is read to its first size if it grows', async () => {
    const { status, bytes } = await changeDuring((path) => fs.appendFileSync(path, 'more'));
    expect([status, bytes.length]).toEqual([0, 8 * MiB]);
  });
});

describe.runIf(IS_LINUX)('on Linux', () => {
  test.each(['--help', '--version'])('%s fails on a full disk', async (flag) => {
    expectFailure(await folder().shell(`lzslice ${flag} > /dev/full`), 1, /standard output: no space left/);
  });

  test('a file that misstates its size is read to its end', async () => {
    expect((await folder().ok('extract /proc/version')).stdout).toBe(fs.readFileSync('/proc/version', 'utf8'));
  });

  test('standard input starts where its descriptor stands', async () => {
    const result = await folder({ text: 'skip\nbanana' }).shell('{ read line; lzslice extract -r 2:; } < text');
    expect(result).toMatchObject({ ...SUCCESS, stdout: 'nana' });
  });

  test.each([
    ['index --keep-text huge', /found at least 3758096384 bytes, and the limit is 3221225472/],
    ['index --keep-text < huge', /found at least 3758096384 bytes, and the limit is 3221225472/],
    ['index -b cdawg huge', /found at least 3758096384 bytes, and the limit is 201326592/],
    ['measure huge', /found at least 3758096384 bytes, and the limit is 201326592/],
    ['compress huge', /found at least 3758096384 bytes, and the limit is 3221225472/],
    ['compress huge -r :1 --format zstd --base :', /found at least 3758096384 bytes, and the limit is 3221225472/],
    ['decompress frame --base huge', /found at least 3758096384 bytes, and the limit is 3221225472/],
    ['append old.lzi vast', /found at least 4294967296 bytes, and the limit is 4294967294/],
    ['decompress frame --max-length 1K', /declares 2000 bytes, and --max-length is 1024/],
    ['profile huge --window 3.25GiB', /found at least 3489660928 bytes, and the limit is 3221225472/],
  ])('%s is refused before the file is read', async (command, cause) => {
    const { shell, path } = folder({ huge: '', vast: '', frame: compress('a'.repeat(2000)), 'old.lzi': SAVED });
    for (const name of ['huge', 'frame']) fs.truncateSync(path(name), 3584 * MiB);
    fs.truncateSync(path('vast'), 2 ** 32 - 6);
    expectFailure(await shell(`ulimit -t 5; lzslice ${command}`), 1, cause);
  });
});

test('a range past the end of a saved index is refused by its header', async () => {
  const { ok, start } = folder();
  const child = start('extract -r :7');
  child.stdin.write((await ok('index', 'banana')).bytes);
  expectFailure(await outcome(child), 1, /past the end of the text, which has 6 bytes/);
});
