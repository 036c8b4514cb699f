// What `lzslice diff` prints, given to the real patch and git apply.

import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { randomInts } from '../support/texts.js';

const LINES = ['a\n', 'b\n', '\n', 'c\r\n', '\xff\n', '--- x\n', '@@\n', '\\\n', 'd\re\n'];

function randomPair(seed) {
  const next = randomInts(seed);
  const line = () => LINES[next(LINES.length)];
  const old = Array.from({ length: next(40) }, line);
  const fresh = old.flatMap((kept) => (next(8) > 0 ? kept : Array.from({ length: next(3) }, line)));
  return [old, fresh].map((lines) => lines.join('') + ['', '', 'end', 'a'][next(4)]);
}

const LONG = 'x'.repeat(3_000_000);
const PAIRS = [
  ['', 'a'],
  ['a\n', ''],
  ['a', 'a\n'],
  ['a\nb', 'c\nb'],
  [`${LONG}\n1\n`, `${LONG}\n${'2\n'.repeat(600_000)}${LONG}`],
  ...Array.from({ length: 30 }, (_, seed) => randomPair(seed)).filter(([old, fresh]) => old !== fresh),
];

test.for(PAIRS.map((pair, i) => [i, ...pair]))('pair %i is patched into its new text', async ([i, ...texts]) => {
  const [old, fresh] = texts.map((text) => Buffer.from(text, 'latin1'));
  const name = ['file', 'two words', 'é "q"'][i % 3];
  const { run, shell, read, path } = folder({ [`a/${name}`]: old, [`b/${name}`]: fresh });
  const { status, stderr } = await run(['diff', `a/${name}`, `b/${name}`, '-U', `${1 + (i % 4)}`, '-o', 'changes']);
  expect([status, stderr]).toEqual([1, '']);
  for (const command of ['patch -s -p1 --binary --fuzz=0 < changes', 'git apply --whitespace=nowarn changes']) {
    writeFileSync(path(name), old);
    expect(await shell(command)).toMatchObject({ status: 0, stderr: '' });
    expect(read(name).equals(fresh), command).toBe(true);
  }
});
