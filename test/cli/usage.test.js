// Arguments that are refused as they are parsed, which needs no process. errors.test.js follows one to its exit status.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseSize } from '../../src/cli/arguments.js';
import { newProgram } from '../../src/cli/program.js';

test.each([
  ['extract text more', /too many arguments/],
  ['extract text --range 5:2', /end is before the start/],
  ['extract text --range :0.3KiB', /not a whole number/],
  ['extract text --range 1x:', /Expected a number of bytes/],
  ['extract text --range 1,000:', /Expected a number of bytes/],
  ['extract --lines 0:2', /Lines count from 1/],
  ['extract --lines 3:2', /last line is before the first/],
  ['extract --lines 1:2 -r :5', /cannot be used with/],
  ['extract --document a', /--document needs a collection/],
  ['factorize text --scheme lz99', /lz78, lzd, lzd-classic, lzmw/],
  ['profile text --window 0', /at least 1 byte/],
  ['profile text --csv --svg x', /cannot be used with/],
  ['compress text --format zstd --scheme lzd', /--scheme does not apply to --format zstd/],
  ['compress text --no-checksum', /--no-checksum needs --format zstd/],
  ['decompress --base -', /cannot be both the data and its base/],
  ['grep -nP a text', /-P \(--perl-regexp\) is not supported; use -E/],
  ['grep -A-1 a text', /0 lines or more/],
  ['grep -EF a text', /cannot be used with/],
  ['grep -E (a text', /'\(a' is not a regular expression: a \( is not closed/],
  ['grep -E (a{9999}){9999} text', /once their repeats are written out, and the limit is 2000000/],
  ['grep -f gone text', /gone: no such file/],
  ['append - text', /must be a named file/],
  ['append - --document a', /--document needs a collection/],
  ['append c --document a --as plain', /cannot be used with/],
  ['append log.lzi --wait soon', /Expected a number of seconds/],
  ['add c', /missing required argument 'path'/],
  ['add c -', /standard input needs --name/],
  ['add c a b --name x', /--name takes a single file/],
  ['add c -Vol1', /unknown option '-Vol1'/],
  ['grep -q -Verbose text', /unknown option '-Verbose'/],
  ['region c', /missing required argument 'region'/],
  ['region c a -n 0', /Expected a number from 1/],
  ['locate c ACGTAC -m 4', /Expected 0, 1, 2 or 3/],
  ['locate c AC -m 2', /would match anywhere/],
  ['restore c', /required option '-o/],
  ['restore c -o -', /restore needs a folder/],
])('%s is refused', async (command, cause) => {
  const words = command.split(' ');
  await expect((await newProgram(() => {}, words[0])).parseAsync(words, { from: 'user' })).rejects.toThrow(cause);
});

test('a size may have a unit and a fraction', () => {
  const sizes = ['7', '7B', '2k', '2KiB', '2 kB', '1.001KB', '1.5M', '8GiB'];
  expect(sizes.map(parseSize)).toEqual([7, 7, 2048, 2048, 2000, 1001, 1_572_864, 8_589_934_592]);
});

test('the manual names every command and option', async () => {
  const words = new Set(readFileSync('docs/cli.md', 'utf8').match(/(?<=`)\w+|--[\w-]+/g));
  const missing = (await newProgram(() => {})).commands.flatMap((command) => [
    ...(words.has(command.name()) ? [] : [command.name()]),
    ...command.options.filter(({ hidden, long }) => !hidden && !words.has(long)).map(({ flags }) => flags),
  ]);
  expect(missing).toEqual([]);
});
