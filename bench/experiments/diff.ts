// `diff` of two versions of a long text, beside extracting one; and of two revisions, beside the `diff` package and git.

import { ok } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffLines } from 'diff';
import { buildIndex, type Difference, diff, type Range, type TextIndex } from 'lzslice';
import { memoryStorage, openCollection } from 'lzslice/collection';
import { type Corpus, MiB, prefixOf, readCorpus } from '../corpora.js';
import { documentsOf } from '../documents.js';
import { isInstalled } from '../peers/programs.js';
import { type Figure, over } from '../report/figures.js';
import { atLeast, atMost, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, named, type Setup } from '../setup.js';
import { raceTasks, randomBelow, randomRanges, seconds, sum } from '../timing.js';

/** Seconds, for two versions that differ by ten small edits. */
interface Edited {
  corpus: string;
  extract: number;
  line: number;
  byte: number;
  /** By lines, of the two texts as plain bytes. */
  plain: number;
}

/** Seconds for a pair of revisions, and the changed lines of all pairs. */
interface Revisions {
  corpus: string;
  apart: number;
  versions: number;
  documents: number;
  plain: number;
  package: number;
  git: number | undefined;
  /** The most of the three kinds of input. */
  lines: number;
  gitLines: number | undefined;
  /** Our changed lines over git's, for the pair where that is greatest. */
  worst: number | undefined;
}

interface Result {
  /** Seconds for the first diff of the process, which imports and compiles its code. */
  first: number | undefined;
  edited: Edited[];
  revisions: Revisions[];
}

const DISTANCES = [1, 30, 400];
const [EDITS, EDITED_VERSIONS, PAIRS, ROUNDS] = [10, 40, 20, 9];

/** Each edit replaces up to 20 bytes by up to 20 others. */
function editedVersion(index: TextIndex): TextIndex {
  let version = index.slice();
  for (const { start } of randomRanges(index.length - 20 * EDITS, 20, EDITS)) {
    using old = version;
    version = old.replace(start, start + randomBelow(21), 'a few words of edits'.slice(randomBelow(20)));
  }
  return version;
}

async function timeEdited(corpus: Corpus, first: number[]): Promise<Edited> {
  const text = readCorpus(prefixOf(corpus, 32 * MiB));
  using index = await buildIndex(text);
  const versions = Array.from({ length: EDITED_VERSIONS }, () => editedVersion(index));
  const [one = index] = versions;
  if (first.length === 0) first.push(await seconds(() => diff(index, one)));
  const edited = one.extract();
  const all = (unit: 'line' | 'byte') => () => inTurn(versions, (version) => diff(index, version, { unit }));
  const times = await raceTasks(
    { extract: async () => one.extract(), line: all('line'), byte: all('byte'), plain: () => diff(text, edited) },
    ROUNDS,
  );
  for (const version of versions) version.dispose();
  return { ...times, corpus: corpus.name, line: times.line / versions.length, byte: times.byte / versions.length };
}

function changedLines(a: Buffer, b: Buffer, differences: Difference[]): number {
  const count = (text: Buffer, { start, end }: Range): number =>
    text.toString('latin1', start, end).match(/[^\n]*\n|[^\n]+/g)?.length ?? 0;
  return sum(differences.map(({ before, after }) => count(a, before) + count(b, after)));
}

/** With git's default algorithm, whatever the user has configured. */
function changedLinesByGit(a: string, b: string): number {
  const flags = ['diff', '--no-index', '--numstat', '--diff-algorithm=default'];
  const { status, stdout, stderr } = spawnSync('git', [...flags, a, b], { encoding: 'utf8' });
  ok(status === 0 || status === 1, stderr);
  return sum(stdout.split('\t', 2).map(Number));
}

async function timeRevisions(setup: Setup, corpus: Corpus): Promise<Revisions[]> {
  const text = readCorpus(corpus);
  const ranges = documentsOf(corpus, text);
  using index = await buildIndex(text);
  await using collection = await openCollection(memoryStorage(), { create: true });
  await collection.add(ranges.map(({ version, start, end }) => ({ name: version, source: text.subarray(start, end) })));
  const revisions = await inTurn(ranges, async ({ version, start, end }) => ({
    bytes: text.subarray(start, end),
    string: text.toString('utf8', start, end),
    version: index.slice(start, end),
    document: await collection.document(version),
    path: join(setup.scratch, `revision-${version}`),
  }));
  type Revision = (typeof revisions)[number];
  const hasGit = isInstalled('git');
  // The corpus ends in a part of a revision.
  const count = revisions.length - 1;
  return await inTurn(
    DISTANCES.filter((apart) => apart < count),
    async (apart) => {
      const pairs = Array.from({ length: PAIRS }, (_, i) => {
        const first = Math.floor(((i + 0.5) * (count - apart)) / PAIRS);
        return [revisions[first], revisions[first + apart]] as [Revision, Revision];
      });
      for (const { path, bytes } of pairs.flat()) writeFileSync(path, bytes);
      const each =
        <Answer>(compare: (a: Revision, b: Revision) => Answer | Promise<Answer>) =>
        () =>
          inTurn(pairs, async ([a, b]) => [await compare(a, b)]);
      const ours = (form: 'version' | 'document' | 'bytes') => each((a, b) => diff(a[form], b[form]));
      const byGit = hasGit ? each((a, b) => changedLinesByGit(a.path, b.path)) : undefined;
      const times = await raceTasks(
        {
          versions: ours('version'),
          documents: ours('document'),
          plain: ours('bytes'),
          package: each((a, b) => diffLines(a.string, b.string)),
          git: byGit,
        },
        ROUNDS,
      );
      const lines = await each(async (a, b) => {
        const found = [
          await diff(a.version, b.version),
          await diff(a.document, b.document),
          await diff(a.bytes, b.bytes),
        ];
        return Math.max(...found.map((differences) => changedLines(a.bytes, b.bytes, differences)));
      })();
      const gitLines = await byGit?.();
      return {
        corpus: corpus.name,
        apart,
        versions: times.versions / PAIRS,
        documents: times.documents / PAIRS,
        plain: times.plain / PAIRS,
        package: times.package / PAIRS,
        git: over(times.git, PAIRS),
        lines: sum(lines),
        gitLines: gitLines && sum(gitLines),
        worst:
          gitLines && Math.max(...gitLines.map((theirs, i) => (lines[i] === theirs ? 1 : (lines[i] ?? 0) / theirs))),
      };
    },
  );
}

export async function run(setup: Setup): Promise<Result> {
  const first: number[] = [];
  const edited = await inTurn(setup.corpora, (corpus) => timeEdited(corpus, first));
  const revisions = await inTurn(named(setup, ['versions']), (corpus) => timeRevisions(setup, corpus));
  return { first: first[0], edited, revisions };
}

export function targets({ edited, revisions }: Result): Target[] {
  const ofRevisions = (value: (row: Revisions) => number | undefined) =>
    cellsOf(revisions, value, (row) => `${row.apart} apart`);
  const on = ['versions'];
  return [
    ...(['line', 'byte'] as const).map((unit) =>
      atLeast(
        100,
        `diff by ${unit}s of versions with ten edits, speed over extracting one`,
        cellsOf(edited, (row) => row.extract / row[unit]),
      ),
    ),
    atLeast(
      5,
      'diff of two revisions, speed over the diff package',
      ofRevisions((row) => row.package / row.versions),
      { on },
    ),
    atMost(
      1.05,
      'diff of two revisions, changed lines over git',
      ofRevisions((row) => over(row.lines, row.gitLines)),
      { on, needs: 'git', firm: true },
    ),
  ];
}

export function figures({ first, edited, revisions }: Result): Record<string, Figure> {
  return {
    'diff-edited': edited.map((row, i) => ({
      corpus: row.corpus,
      'by lines': 1000 * row.line,
      'by bytes': 1000 * row.byte,
      'extracting one': 1000 * row.extract,
      'as plain bytes': 1000 * row.plain,
      'first call': i === 0 ? over(first, 0.001) : undefined,
    })),
    'diff-revisions': revisions.map((row) => ({
      apart: row.apart,
      versions: 1000 * row.versions,
      documents: 1000 * row.documents,
      'plain bytes': 1000 * row.plain,
      'diff package': 1000 * row.package,
      'git diff': over(row.git, 0.001),
      'changed lines': `${row.lines}`,
      "git's": row.gitLines?.toString(),
      'worst pair': row.worst,
    })),
  };
}
