// `lzslice grep` beside GNU grep: the same bytes and the same exit status.

import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openCollection } from '../../src/collection.js';
import { buildIndex } from '../../src/index.js';
import { folder } from '../cli/run.js';
import { join, periodic, prose, randomBytes, randomInts, SEED, utf8 } from '../support/texts.js';

const over = (alphabet, length, seed) => randomBytes(length, alphabet.length, seed).map((i) => alphabet.charCodeAt(i));

/** Patches of matches so far apart that the index visits them one by one. */
function sparse() {
  const next = randomInts(5);
  const patch = (i) => [periodic(next(300_000), '.'), over('aab\n\r', next(20), i)];
  return join(...Array.from({ length: 30 }, (_, i) => patch(i)).flat(), utf8('abab'));
}

/** Reads are 64 KiB and then 1 MiB long. A match lies across the end of each, at a different place. */
function acrossReads() {
  const text = periodic(4_300_000, '.');
  for (let i = 0; i < 4; i++) text.set(utf8('aabab'), 65_536 + i * 2 ** 20 - 1 - i);
  return text;
}

const TEXTS = {
  empty: new Uint8Array(0),
  'line-ends': utf8('\n\n'),
  crlf: utf8('abab\r\n\r\nb\r\naab\r\n'),
  unended: utf8('b\naaaaa'),
  binary: join(randomBytes(100_000), Uint8Array.of(0, 97, 98, 0xe9, 0xff, 0)),
  dense: over('aab\n', 150_000, 2),
  'long-lines': join(prose(1_200_000), utf8('\n'), periodic(70_000, 'a'), utf8('\nab\n'), periodic(1_200_000, 'x')),
  sparse: sparse(),
  'across-reads': acrossReads(),
};
const NAMES = Object.keys(TEXTS).join(' ');
const SAVED = await Promise.all(
  Object.entries(TEXTS).map(async ([name, text]) => {
    const backend = { crlf: 'cdawg', dense: 'rlbwt', binary: 'suffix-tree' }[name];
    return [name, (await buildIndex(text, { backend })).save()];
  }),
);

const COLLECTION = `${mkdtempSync(`${tmpdir()}/lzslice-`)}/collection`;

beforeAll(async () => {
  const collection = await openCollection(COLLECTION, { create: true });
  await collection.add(
    Object.entries(TEXTS).map(([name, source]) => ({ name, source })),
    { threads: 1 },
  );
  await collection.close();
  return () => rmSync(dirname(COLLECTION), { recursive: true });
});

/** The folders `plain`, `indexed` and `collection` hold the texts under the same names. */
function everyForm() {
  const here = folder();
  symlinkSync(COLLECTION, here.path('collection'));
  for (const [form, files] of Object.entries({ plain: Object.entries(TEXTS), indexed: SAVED })) {
    mkdirSync(here.path(form));
    for (const [name, bytes] of files) writeFileSync(here.path(`${form}/${name}`), bytes);
  }
  return here;
}

async function expectAsGrep({ shell }, theirs, ...ours) {
  const expected = await shell(`cd plain; export LC_ALL=C; ${theirs}`);
  for (const script of ours) {
    const { status, bytes, stderr: all } = await shell(script);
    // GNU grep has no note on such patterns.
    const stderr = all.replace(/^lzslice: note: \S+ has CR in its line ends.*\n/, '');
    expect({ script, status, stderr }).toEqual({ script, status: expected.status, stderr: '' });
    expect(Buffer.compare(bytes, expected.bytes), script).toBe(0);
  }
}

test.each([
  'ab',
  '-n aaa',
  '-nb aabab',
  '-c aa',
  '-l abab',
  '-lc b',
  '-oc aa',
  '-o aa',
  '-onb aba',
  '-nb -m 2 ab',
  '-ob -m 1 a',
  '-c -m 3 a',
  '-c -m 0 a',
  '-c -m -1 a',
  '-c missing',
  '-Hhn aabab',
  '-hc aa',
  '-qc abab',
  '-q missing',
  "-n ''",
  "-ob -m 1 -e '' -e abab",
  '-ob -e aab -e aabab -e ba',
  '-- -x',
  String.raw`-n "$(printf 'b\r')"`,
  String.raw`-nb "$(printf 'bb\naaaa')"`,
  String.raw`-bo "$(printf '\351\377')"`,
])('grep %s', async (flags) => {
  const ours = ['plain', 'indexed'].map((form) => `cd ${form}; lzslice grep ${flags} ${NAMES}`);
  await expectAsGrep(everyForm(), `grep -aF ${flags} ${NAMES}`, ...ours, `lzslice grep ${flags} collection`);
});

test.each([
  '-F -vc a',
  '-F -vn -m 3 b',
  '-F -in ABAB',
  '-F -wn -e ab -e abab',
  '-F -xn -e b -e ""',
  '-F -wob -e a -e aab',
  '-F -n -C 1 aabab',
  '-F -nb -A 2 -m 2 ab',
  '-F -B 3 -C 0 -h aaaaaaaa',
  '-F -vno -C 1 -m 9 a',
  '-F -L abab',
  '-F -L -m 0 a',
  '-F -Llv a',
  '-F -vc ""',
  '-F -c -f /dev/null',
  '-F -vc -f /dev/null',
  '-F -c -f ../plain/crlf -e aaaaaa',
  "-E -nb '^(ab)+.$'",
  "-E -ob 'a{3,}b|(ab)+'",
  "-E -ic '\\<[A-C]+\\>'",
  String.raw`-E -n '^(a+)b\1$'`,
])('grep %s, which needs the automaton', async (flags) => {
  const ours = ['plain', 'indexed'].map((form) => `cd ${form}; lzslice grep ${flags} ${NAMES}`);
  await expectAsGrep(
    everyForm(),
    `grep -a ${flags} ${NAMES}`,
    ...ours,
    `lzslice grep ${flags.replace('../', '')} collection`,
  );
});

const ATOMS = String.raw`a a b b A _ - . \. \w \W \s \S [ab] [^a] []a-] [^[:alpha:]] [[:upper:]_] [[.a.]-b] \{ }`.split(
  ' ',
);
const ANCHORS = String.raw`^ $ \b \B \< \>`.split(' ');

function randomExpression(next, depth) {
  const pick = (items) => items[next(items.length)];
  const atom = () => (depth > 0 && next(5) === 0 ? `(${randomExpression(next, depth - 1)})` : pick(ATOMS));
  // GNU grep's two matchers disagree on anchors inside repeats.
  const anchor = () => (depth === 2 && next(5) === 0 ? pick(ANCHORS) : '');
  const term = () => atom() + (next(3) ? '' : pick(['*', '+', '?', '{2}', '{1,}', '{,2}', '{1,2}']));
  const branch = () => anchor() + Array.from({ length: 1 + next(3) }, term).join('') + anchor();
  return Array.from({ length: next(3) ? 1 : 2 }, branch).join('|');
}

test('random extended expressions and flags', async () => {
  const next = randomInts(SEED);
  const here = folder({ 'plain/text': over('aaabbAB_ -.{}]\xe9\r\n\n\n', 1500, 3) });
  for (let i = 0; i < Number(process.env.FUZZ_CASES ?? 30); i++) {
    // GNU grep 3.8 prints a line end too many with all of -w, -x and -o.
    const flags = ['-i', '-v', next(2) ? '-x' : '-w', '-ob', '-ob', '-C1'].filter(() => next(4) === 0).join(' ');
    const words = `-anE ${flags} -e '${randomExpression(next, 2)}' text`;
    await expectAsGrep(here, `grep ${words}`, `cd plain; lzslice grep ${words}`);
  }
});

test.each(['a{1', 'a{2,1}', 'a)', '(|a)b', 'a**', '[b-a]', '[:alpha:]', '[[:no:]]', '[a', 'a\\', '\\1(a)', 'a{99999}'])(
  'the expression %s is taken or refused as GNU grep does',
  async (pattern) => {
    const { shell } = folder({ text: 'a{1\na)\nb\n:\n' });
    const [theirs, ours] = await Promise.all(
      ['', 'lzslice'].map((name) => shell(`${name} grep -nE '${pattern}' text`)),
    );
    expect([ours.status, ours.stdout, ours.stderr !== '']).toEqual([theirs.status, theirs.stdout, theirs.status === 2]);
  },
);

test.each(['-nb abab', '-hHo abab', '-l ab', '-c missing'])('grep %s on one file, and on a pipe', async (flags) => {
  const here = everyForm();
  const ours = [`cd indexed; lzslice grep ${flags} sparse`, `lzslice grep ${flags} collection --document sparse`];
  await expectAsGrep(here, `grep -aF ${flags} sparse`, ...ours);
  await expectAsGrep(here, `grep -aF ${flags} < sparse`, `cat plain/sparse 2> /dev/null | lzslice grep ${flags}`);
});

test('more matches than the index gives at once', async () => {
  const text = join(periodic(70_000, 'a'), utf8('\n'), periodic(200_000, 'a'), periodic(5000, '.'), utf8('\n.\na'));
  const here = everyForm();
  writeFileSync(here.path('plain/runs'), text);
  writeFileSync(here.path('runs'), (await buildIndex(text)).save());
  await expectAsGrep(here, 'grep -aF -nb a runs', 'lzslice grep -nb a runs');
});
