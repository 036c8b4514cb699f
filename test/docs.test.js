// Runs the documentation's JavaScript examples against the built package. A comment after a `console.log` is what it
// must print.

import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A fragment that cannot run alone, such as a bundler's setting, is fenced as `javascript`. */
const examplesOf = (page) => [...readFileSync(page, 'utf8').matchAll(/^```js\n(.*?)^```/gms)].map((match) => match[1]);

/** An example may write files. Its folder lies inside the package, so that it can import `lzslice` by name. */
function newFolder() {
  const folder = mkdtempSync('build/example-');
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe.each(PAGES.filter((page) => examplesOf(page).length > 0))('%s', (page) => {
  test.each(examplesOf(page))('example %$ prints what it says', async (example) => {
    const expected = [...example.matchAll(/console\.log.*; \/\/ (.*)$/gm)].map((match) => match[1]);
    const flags = ['--input-type=module', '-e', example];
    const { stdout } = await promisify(execFile)(process.execPath, flags, { cwd: newFolder(), env: { NO_COLOR: '1' } });
    expect(stdout.trimEnd().split('\n')).toEqual(expected);
  });
});

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  const headings = [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)$/gm)].map((match) => match[1].toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-'));
}

test('every link between the pages leads to a file, and to a heading in it', () => {
  const examples = readdirSync('examples').map((name) => `examples/${name}/README.md`);
  const links = [...PAGES, ...examples.filter(existsSync)].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\(([^):#]*)(?:#([^)]+))?\)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  expect(links).toContainEqual({ page: 'docs/api.md', target: 'docs/limits.md', anchor: 'memory' });
  const leadsNowhere = ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  expect(links.filter(leadsNowhere)).toEqual([]);
});

test("a user's pages have at most 14,000 words, counted as by wc -w", () => {
  const pages = PAGES.filter((page) => page !== 'CONTRIBUTING.md' && !page.startsWith('docs/internals'));
  expect(pages).toEqual(expect.arrayContaining(['README.md', 'docs/api.md']));
  const words = pages.flatMap((page) => readFileSync(page, 'utf8').match(/\S+/g));
  expect(words.length).toBeLessThanOrEqual(14_000);
});
