// A new Node process appends ten lines durably to an archive of logs, and may then print the lines of one request.

import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { openCollection } from 'lzslice/collection';
import { type Corpus, readCorpus } from '../corpora.js';
import { compressedFile, ZSTD_LONG } from '../peers/compressors.js';
import type { Setup } from '../setup.js';
import { microseconds, sum } from '../timing.js';
import { inRounds, type Measured, newProject } from './job.js';

interface Archive {
  tool: string;
  make(folder: string, text: Buffer, setup: Setup): unknown;
  /** It has `lines`, and `id` if it is to search. */
  program: string;
}

const ARGUMENTS = 'const [lines, id] = process.argv.slice(2);';

const byShell = (search: string): string => `
  import { appendFileSync } from 'node:fs';
  appendFileSync('today', lines, { flush: true });
  if (id) (await import('node:child_process')).execFileSync('sh', ['-c', '${search}', 'sh', id], { stdio: 'inherit' });`;

const ARCHIVES: Archive[] = [
  {
    tool: 'lzslice',
    async make(folder, text) {
      await using collection = await openCollection(folder, { create: true });
      await collection.add([{ name: 'earlier', source: text }]);
    },
    program: `
      import { openCollection } from 'lzslice/collection';
      const archive = await openCollection('.');
      await archive.append('today', lines);
      if (id) {
        const { grep } = await import('lzslice/grep');
        for await (const { bytes } of grep(archive, id)) process.stdout.write(Buffer.concat([bytes, Buffer.of(10)]));
      }
      await archive.close();`,
  },
  {
    tool: 'plain files and rg',
    make: (folder, text) => writeFileSync(join(folder, 'earlier'), text),
    program: byShell('rg --no-config -aFIN -j1 -e "$1" earlier today'),
  },
  {
    tool: 'zstd --long and rg',
    make: (folder, text, setup) => copyFileSync(compressedFile(setup, ZSTD_LONG, text), join(folder, 'earlier')),
    program: byShell('zstd -dcf --long=27 earlier today | rg --no-config -aF -e "$1"'),
  },
  {
    tool: 'SQLite',
    make(folder, text) {
      using database = new DatabaseSync(join(folder, 'logs.db'));
      database.exec('PRAGMA journal_mode = WAL; CREATE TABLE logs (line TEXT); BEGIN');
      const insert = database.prepare('INSERT INTO logs VALUES (?)');
      for (const line of `${text}`.trimEnd().split('\n')) insert.run(line);
      database.exec('COMMIT');
    },
    program: `
      import { DatabaseSync } from 'node:sqlite';
      const database = new DatabaseSync('logs.db');
      const insert = database.prepare('INSERT INTO logs VALUES (?)');
      database.exec('PRAGMA synchronous = FULL; BEGIN');
      for (const line of lines.trimEnd().split('\\n')) insert.run(line);
      database.exec('COMMIT');
      if (id) for (const { line } of database.prepare('SELECT line FROM logs WHERE instr(line, ?)').all(id)) console.log(line);
      database.close();`,
  },
];

const bytesIn = (folder: string): number => sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size));

export async function logsJob(setup: Setup, corpus: Corpus): Promise<Measured[]> {
  const whole = readCorpus(corpus);
  const text = whole.subarray(0, whole.lastIndexOf('\n') + 1);
  const all = `${text}`.split(/(?<=\n)/);
  const lines = all.slice(1, 11).join('');
  const project = newProject(setup, 'logs-job');
  for (const [i, { make, program }] of ARCHIVES.entries()) {
    mkdirSync(join(project, `${i}`));
    await make(join(project, `${i}`), text, setup);
    writeFileSync(join(project, `${i}.mjs`), ARGUMENTS + program);
  }
  const contender = (searches: boolean, i: number) => async (round: number) => {
    const line = all[Math.floor((all.length * (round + 1)) / 13)];
    const id = searches ? (/[0-9a-f]{32}/.exec(`${line}`)?.[0] ?? `${line}`.slice(0, 20)) : '';
    const options = { cwd: join(project, `${i}`), env: { PATH: process.env.PATH }, maxBuffer: 2 ** 28 };
    let output = '';
    const time = microseconds(() => {
      output = `${execFileSync(process.execPath, [`../${i}.mjs`, lines, id], options)}`;
    });
    strictEqual(output, searches ? all.filter((each) => each.includes(id)).join('') : '');
    const task = searches ? 'append, then find a request' : 'append ten lines';
    return { task, tool: (ARCHIVES[i] as Archive).tool, bytes: bytesIn(options.cwd), milliseconds: time / 1000 };
  };
  return inRounds(
    setup,
    [false, true].flatMap((searches) => ARCHIVES.map((_, i) => contender(searches, i))),
  );
}
