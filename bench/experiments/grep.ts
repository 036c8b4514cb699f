// Counting matching lines on a loaded index and by the command from cold, beside unpacking into ripgrep and beside zearch.

import { strictEqual } from 'node:assert';
import { createWriteStream, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { grepCount, type Patterns } from 'lzslice/grep';
import { type Corpus, MOST_REPETITIVE, readCorpus } from '../corpora.js';
import { compressedFile, ZSTD_LONG } from '../peers/compressors.js';
import { isInstalled, outputOf } from '../peers/programs.js';
import { zearchOn } from '../peers/zearch.js';
import { timeProgram } from '../processes.js';
import { type Figure, over } from '../report/figures.js';
import { atLeast, cellsOf, type Target } from '../report/scorecard.js';
import { inTurn, named, openDefault, type Setup } from '../setup.js';
import { median, randomBelow } from '../timing.js';

/** Milliseconds of CPU time. */
interface Count {
  corpus: string;
  kind: string;
  lines: number;
  ours: number;
  pipeline: number | undefined;
  zearch?: number | undefined;
}

interface Result {
  loaded: Count[];
  cold: Count[];
}

/** One search, as the library, as both commands and as zearch take it. */
interface Case {
  kind: string;
  patterns: Patterns;
  flags: string[];
  forZearch?: string;
}

const LITERALS = '1,000 literals';
const [TEN_LOGS, REVISIONS] = ['logs, ten times', 'revisions'];

/** By corpus: words that it has. */
const WORDS: Record<string, [string, string, string]> = {
  versions: ['python', 'compiler', 'database'],
  genomes: ['gattaca', 'CCGGCC', 'Consensus'],
  trees: ['error', 'deprecated', 'overflow'],
  logs: ['error', 'timeout', 'refused'],
};

const EXECUTABLE = fileURLToPath(new URL('../cli/cli.js', import.meta.resolve('lzslice')));

/** Both greps exit with 1 when they count no line. */
const orNone = (script: string, ...words: string[]): string[] => [
  'sh',
  '-c',
  `${script} || [ $? = 1 ]`,
  'sh',
  ...words,
];

function stretchOf(text: Buffer, length: number, alphabet: RegExp): string {
  for (;;) {
    const start = randomBelow(text.length - length);
    const stretch = text.toString('latin1', start, start + length);
    if (alphabet.test(stretch)) return stretch;
  }
}

function casesOf({ scratch }: Setup, corpus: string, text: Buffer): Case[] {
  const words = WORDS[corpus] as [string, string, string];
  const regular = (kind: string, source: string): Case => ({
    kind,
    patterns: new RegExp(source),
    flags: ['-e', source],
    forZearch: source,
  });
  const id = stretchOf(text, 20, corpus === 'logs' ? /^(?=.*[a-f])[0-9a-f]+$/ : /^\w[\w ]+$/);
  const literals = Array.from({ length: 1000 }, (_, i) =>
    stretchOf(text, 16, /^[ -~]+$/).replace(/.$/, i % 10 ? '~' : '$&'),
  );
  const file = join(scratch, 'literals');
  writeFileSync(file, `${literals.join('\n')}\n`);
  const anyCase = words[0].replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`);
  return [
    { kind: 'a word', patterns: new RegExp(words[0], 'i'), flags: ['-i', '-e', words[0]], forZearch: anyCase },
    regular('an alternation', words.join('|')),
    regular('no literal', '[0-9]{3}-[a-f]+'),
    { kind: 'an id', patterns: id, flags: ['-F', '-e', id], forZearch: id },
    { kind: LITERALS, patterns: literals, flags: ['-F', '-f', file] },
  ];
}

/** The time of the pipeline, which must count as many lines. */
function timePipeline(file: string, flags: string[], lines: number, runs: number): number {
  const words = orNone('file=$1; shift; zstd -dc --long=27 < "$file" | rg --no-config -a -c "$@"', file, ...flags);
  const { output, milliseconds } = timeProgram(words, runs);
  strictEqual(Number(output), lines);
  return milliseconds;
}

const hasPipeline = (): boolean => isInstalled('zstd') && isInstalled('rg');

async function timeLoaded(setup: Setup, corpus: Corpus): Promise<Count[]> {
  const text = readCorpus(corpus);
  const index = await openDefault(setup, corpus);
  const file = hasPipeline() ? compressedFile(setup, ZSTD_LONG, text) : undefined;
  const zearch = setup.peers.zearch === undefined ? undefined : zearchOn(setup, setup.peers.zearch, text);
  const rows = await inTurn(casesOf(setup, corpus.name, text), async ({ kind, patterns, flags, forZearch }) => {
    const times: number[] = [];
    let lines = 0;
    for (let spent = 0; times.length < 5 || spent < 300; spent += times.at(-1) as number) {
      const before = process.cpuUsage();
      lines = await grepCount(index, patterns);
      const { user, system } = process.cpuUsage(before);
      times.push((user + system) / 1000);
    }
    const theirs =
      zearch && forZearch ? timeProgram(zearch(forZearch), MOST_REPETITIVE.includes(corpus.name) ? 20 : 4) : undefined;
    if (theirs) strictEqual(Number(theirs.output), lines);
    const pipeline = file === undefined ? undefined : timePipeline(file, flags, lines, 4);
    return { corpus: corpus.name, kind, lines, ours: median(times), pipeline, zearch: theirs?.milliseconds };
  });
  index.dispose();
  return rows;
}

function* withPermutedDigits(text: Buffer): Generator<Uint8Array> {
  const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const digits = bytes.subarray(48, 58);
  for (let copy = 0; copy < 10; copy++) {
    const permuted = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) permuted[i] = bytes[text[i] as number] as number;
    yield permuted;
    const left = [...digits];
    digits.set(Array.from(digits, () => left.splice(randomBelow(left.length), 1)[0] as number));
  }
}

/** The document is the last 100 KB of the text. Each revision gives a random line the words of another and a number. */
function* revisionsOf(text: Buffer, length: number): Generator<Uint8Array> {
  const originals = text.subarray(-100_000).toString().split('\n');
  const lines = originals.map((line) => Buffer.from(`${line}\n`));
  for (let size = 0; size < length;) {
    lines[randomBelow(lines.length)] = Buffer.from(`${originals[randomBelow(lines.length)]} ${randomBelow(1e6)}\n`);
    const revision = Buffer.concat(lines);
    size += revision.length;
    yield revision;
  }
}

async function timeCold(setup: Setup, corpus: Corpus): Promise<Count[]> {
  const text = readCorpus(corpus);
  const isLogs = corpus.name === 'logs';
  const [plain, folder] = [join(setup.scratch, 'text'), join(setup.scratch, `${corpus.name}.grep`)];
  await pipeline(
    isLogs ? withPermutedDigits(text) : revisionsOf(text, setup.full ? 1e9 : 2e7),
    createWriteStream(plain),
  );
  outputOf(process.execPath, [EXECUTABLE, 'add', folder, 'text'], { cwd: setup.scratch });
  if (hasPipeline()) outputOf('zstd', [...ZSTD_LONG.flags, '-f', plain]);
  rmSync(plain);
  const cases = casesOf(setup, corpus.name, isLogs ? text : text.subarray(-100_000));
  return cases.slice(0, 4).map(({ kind, flags }) => {
    const words = orNone(
      '"$@"',
      process.execPath,
      EXECUTABLE,
      'grep',
      '-hc',
      ...(flags.includes('-F') ? [] : ['-E']),
      ...flags,
      folder,
    );
    const rounds = Array.from({ length: 3 }, () => {
      const { output, milliseconds } = timeProgram(words, isLogs ? 1 : 3);
      const lines = Number(output);
      return { lines, milliseconds, theirs: hasPipeline() ? timePipeline(`${plain}.zst`, flags, lines, 1) : 0 };
    });
    return {
      corpus: isLogs ? TEN_LOGS : REVISIONS,
      kind,
      lines: rounds[0]?.lines as number,
      ours: median(rounds.map(({ milliseconds }) => milliseconds)),
      pipeline: median(rounds.map(({ theirs }) => theirs)) || undefined,
    };
  });
}

export async function run(setup: Setup): Promise<Result> {
  return {
    loaded: await inTurn(named(setup, Object.keys(WORDS)), (corpus) => timeLoaded(setup, corpus)),
    cold: await inTurn(named(setup, ['versions', 'logs']), (corpus) => timeCold(setup, corpus)),
  };
}

export function targets({ loaded, cold }: Result): Target[] {
  const overPipeline = (bound: number, what: string, rows: Count[], on: string[]): Target =>
    atLeast(
      bound,
      `${what}, speed over zstd and rg`,
      cellsOf(
        rows,
        (row) => over(row.pipeline, row.ours),
        (row) => row.kind,
      ),
      { on, needs: 'zstd and rg' },
    );
  const [single, many] = [
    loaded.filter(({ kind }) => kind !== LITERALS),
    loaded.filter(({ kind }) => kind === LITERALS),
  ];
  return [
    overPipeline(20, 'grepCount', single, MOST_REPETITIVE),
    overPipeline(5, 'grepCount', single, ['trees']),
    overPipeline(1.5, 'grepCount', single, ['logs']),
    overPipeline(1, `grepCount of ${LITERALS}`, many, Object.keys(WORDS)),
    overPipeline(1, 'the command from cold', cold, [TEN_LOGS]),
    overPipeline(5, 'the command from cold', cold, [REVISIONS]),
  ];
}

export function figures({ loaded, cold }: Result): Record<string, Figure> {
  const columnsOf = ({ corpus, kind, lines, ours, pipeline }: Count) => ({
    corpus,
    pattern: kind,
    lines: lines.toLocaleString('en-US'),
    lzslice: ours,
    'zstd and rg': pipeline,
    'times as fast': over(pipeline, ours),
  });
  return { grep: loaded.map((row) => ({ ...columnsOf(row), zearch: row.zearch })), 'grep-cold': cold.map(columnsOf) };
}
