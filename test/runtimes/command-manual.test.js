// The examples of the command's manual, which need zstd and patch.

import { expect, test } from 'vitest';
import { expectExamplesToWork } from '../cli/examples.js';
import { folder, SUCCESS } from '../cli/run.js';
import { expectSameBytes } from '../support/assertions.js';
import { join, revisions, utf8 } from '../support/texts.js';

test('every example of docs/cli.md works', async () => {
  const history = join(revisions(2_200_000, 5000), utf8('\nTODO\n'));
  const source = 'malloc(1);\n'.repeat(30);
  const [before, after] = ['start();\nstop();\n', 'start();\nwork();\nstop();\n'];
  const here = folder({
    'history.txt': history,
    'releases/v1/main.c': '',
    'releases/v2/main.c': source,
    'pages/v1/app.js': before,
    'pages/v2/app.js': after,
    'app.js': before,
  });
  expect(await here.shell('lzslice add site -C pages .')).toMatchObject(SUCCESS);
  await expectExamplesToWork('docs/cli.md', here);
  expectSameBytes(here.read('new.txt'), history.subarray(2 ** 20, 2 ** 21));
  expect([here.list('copy/releases'), here.read('copy/releases/v2/main.c').toString()]).toEqual([['v2'], source]);
  expect(here.read('app.js').toString()).toBe(after);
});
