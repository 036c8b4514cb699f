// The command beside the real zstd: each reads what the other writes.

import { expect, test } from 'vitest';
import { expectFailure, folder, SUCCESS } from '../cli/run.js';
import { expectSameBytes } from '../support/assertions.js';
import { join, periodic, prose, randomBytes } from '../support/texts.js';

const OLD = join(prose(300_000), periodic(400_000, 'x'), randomBytes(200_000));
const NEW = OLD.with(100_000, 0).with(800_000, 0);
const FILES = { old: OLD, new: NEW, both: join(OLD, NEW), tiny: 'abc', short: prose(300), empty: '' };

test.each([
  ['lzslice compress new --format zstd | zstd -d', NEW],
  ['lzslice index both | lzslice compress -r 900KB: --format zstd --base :900KB | zstd -dq --patch-from=old', NEW],
  ['lzslice compress both -r 900KB: --format zstd --base :900KB | zstd -dq --patch-from=old', NEW],
  ['zstd -qqc --patch-from=old new | lzslice decompress --base old', NEW],
  [
    '{ zstd -c tiny empty short; zstd -19 --no-check < old; zstd --fast -c new; } | lzslice decompress',
    join(Buffer.from('abc'), FILES.short, OLD, NEW),
  ],
])('%s', async (script, expected) => {
  const result = await folder(FILES).shell(script);
  expect(result).toMatchObject(SUCCESS);
  expectSameBytes(result.bytes, expected);
});

test.each(['head -c 9000000 /dev/zero', 'cat /dev/urandom'])(
  '--max-length stops a frame that declares no size: %s',
  async (source) => {
    const result = await folder().shell(`{ ${source} | zstd; } 2> /dev/null | lzslice decompress --max-length 1K`);
    expectFailure(result, 1, /holds at least \d+ bytes, and --max-length is 1024/);
  },
);
