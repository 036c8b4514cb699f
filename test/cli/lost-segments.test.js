// `grep` on a collection that has lost a segment: it says so, and prints all that can still be read.

import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openCollection } from '../../src/collection.js';
import { randomBytes } from '../support/texts.js';
import { withDocuments } from './collections.js';

/** Each line ends with `;`, and one in fifty has a `!`. */
function linesOf(count, seed) {
  const noise = Buffer.from(randomBytes(100 * count, 256, seed)).toString('hex');
  return Array.from({ length: count }, (_, i) => `${noise.slice(200 * i, 200 * i + 200)}${i % 50 ? '' : '!'};\n`);
}

const LINES = { first: linesOf(60, 1), long: linesOf(6000, 2), last: linesOf(60, 3) };

/** The lines that can be read whole, as `grep -n` prints them, and the documents that have others. */
async function survey(path) {
  const collection = await openCollection(path);
  const [intact, damaged] = [[], new Set()];
  for (const [name, lines] of Object.entries(LINES)) {
    for (let i = 0, start = 0; i < lines.length; start += lines[i++].length) {
      if (await collection.extract(name, start, start + lines[i].length).catch(() => undefined)) {
        intact.push({ name, line: lines[i], start, number: damaged.has(name) ? undefined : i + 1 });
      } else damaged.add(name);
    }
  }
  await collection.close();
  return { intact, damaged: [...damaged] };
}

/** Takes away the segment that holds a byte, and returns its name. */
async function loseSegment({ list, path }, name, position) {
  for (const segment of list('c').filter((file) => file.endsWith('.segment'))) {
    renameSync(path(`c/${segment}`), path('lost'));
    const collection = await openCollection(path('c'));
    const byte = await collection.extract(name, position, position + 1).catch(() => undefined);
    await collection.close();
    if (!byte) return segment;
    renameSync(path('lost'), path(`c/${segment}`));
  }
  throw new Error(`no segment holds byte ${position} of ${name}`);
}

test.each([
  ['first', 0],
  ['long', 600_000],
  ['last', 0],
])('grep goes on without the segment of %s at %i, and exits with 2', async (document, position) => {
  const texts = Object.fromEntries(Object.entries(LINES).map(([name, lines]) => [name, lines.join('')]));
  const here = await withDocuments(texts, {}, { segmentBytes: 256 * 1024 });
  const { run, path } = here;
  const lost = await loseSegment(here, document, position);
  const { intact, damaged } = await survey(path('c'));
  expect(intact.length).toBeGreaterThan(3000);

  async function grep(flags) {
    const { status, stdout, stderr } = await run(['grep', ...flags, 'c']);
    const told = stderr.trimEnd().split('\n');
    expect(told.map((line) => /^lzslice: c: cannot search all of (\w+): /.exec(line)?.[1])).toEqual(damaged);
    expect([status, told.every((line) => line.includes(lost))]).toEqual([2, true]);
    return stdout.split(/(?<=\n)/);
  }
  for (const patterns of [['!'], [';'], ['!', ';'], ['']]) {
    const found = intact.filter(({ line }) => patterns.some((pattern) => line.includes(pattern)));
    const expected = found.map(({ name, start, line }) => `${name}:${start}:${line}`);
    const printed = await grep(['-b', ...patterns.flatMap((pattern) => ['-e', pattern])]);
    const whole = new Set(expected);
    expect(printed.filter((line) => whole.has(line))).toEqual(expected);
    // The rest are what is left of the lines at the two ends of the loss.
    expect(printed.length - expected.length).toBeLessThanOrEqual(2);
  }
  const numbered = intact.filter(({ line, number }) => number && line.includes('!'));
  expect(await grep(['-n', '!'])).toEqual(numbered.map(({ name, number, line }) => `${name}:${number}:${line}`));
  expect((await run('grep -q ; c')).status).toBe(0);
  expect((await run('grep -q missing c')).status).toBe(2);
});
