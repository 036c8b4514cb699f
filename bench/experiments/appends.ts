// Small durable writes to a collection in a folder, beside lzslice 0.2.0, SQLite, plain files and git. Each run has a
// process and a folder of its own. Its costs include closing the store, so that no packing is left out, and afterwards
// all that it wrote is read back.

import { ok } from 'node:assert';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { openCollection } from 'lzslice/collection';
import { type Corpus, KiB, readCorpus } from '../corpora.js';
import { documentsOf } from '../documents.js';
import { openOurs, openPrevious } from '../peers/collections.js';
import { openGitCommits } from '../peers/git-commits.js';
import { openPlainFiles } from '../peers/plain-files.js';
import { isInstalled } from '../peers/programs.js';
import { openSqlite } from '../peers/sqlite.js';
import type { Store } from '../peers/store.js';
import { inNewProcess } from '../processes.js';
import { exact, type Figure, over, type Row } from '../report/figures.js';
import { atLeast, atMost, type Cell, type Target } from '../report/scorecard.js';
import { named, type Setup } from '../setup.js';
import { seconds, sum } from '../timing.js';

const MB = 1e6;
const LOG = 'app.log';
/** Short inputs alone would not make a quick run, since each write waits for the disk. */
const QUICK_WRITES = 200;

const OURS = 'lzslice';
const PREVIOUS = 'lzslice 0.2.0';
type StoreName = typeof OURS | typeof PREVIOUS | 'SQLite' | 'plain files' | 'git';

interface Write {
  name: string;
  bytes: Buffer;
}

interface Workload {
  /** What the log holds before the clock starts. */
  base?: Buffer;
  method: 'add' | 'append';
  writes: Write[];
  /** Each takes the next write when its last is durable. One by default. */
  callers?: number;
  /** Whether the folder is also measured after `reclaim`, and set beside one bulk `add`. */
  reclaims?: boolean;
}

/** A log that holds `copies` times 32 MB, and the rest of the corpus in batches of 10 lines. */
function onTop(text: Buffer, copies: number): Workload {
  const length = text.indexOf('\n', Math.min(32 * MB, text.length >> 1)) + 1;
  const base = Buffer.alloc(copies * length, text.subarray(0, length));
  // Each earlier copy has other digits, and so other times and ids. Exact copies would take no room.
  for (let at = 0; at < base.length - length; at++) {
    const digit = (base[at] as number) - 48;
    if (digit >= 0 && digit <= 9) base[at] = 48 + ((digit + 1 + Math.floor(at / length)) % 10);
  }
  return { base, method: 'append', writes: batchesOf(text.subarray(length), () => 10) };
}

/** One line a call, to one document or to several in turn. */
function singleLines(text: Buffer, callers: number, documents: number): Workload {
  const lines = batchesOf(text, () => 1).slice(0, 5000);
  return { method: 'append', callers, writes: lines.map(({ bytes }, i) => ({ name: `${i % documents}.log`, bytes })) };
}

/** `linesIn` is given the batch's number and the number of lines in the text. */
function batchesOf(text: Buffer, linesIn: (batch: number, lines: number) => number): Write[] {
  const starts = [0];
  for (let end = 0; end < text.length; starts.push(end)) end = text.indexOf('\n', end) + 1 || text.length;
  const lines = starts.length - 1;
  const batches: Write[] = [];
  for (let [batch, line] = [0, 0]; line < lines; batch++) {
    const next = Math.min(lines, line + linesIn(batch, lines));
    if (next > line) batches.push({ name: LOG, bytes: text.subarray(starts[line], starts[next]) });
    line = next;
  }
  return batches;
}

const thousandth = (batch: number, lines: number): number => Math.floor((lines + batch) / 1000);

interface Scenario {
  corpus: 'logs' | 'versions';
  peers: StoreName[];
  /** Version 0.2.0 takes most of a second for each write to a long log, so it makes only the first few. */
  previousWrites?: number;
  workload(text: Buffer, corpus: Corpus): Workload;
}

const LOG_PEERS: StoreName[] = [PREVIOUS, 'SQLite', 'plain files'];

const SCENARIOS = {
  'on 32 MB': { corpus: 'logs', peers: LOG_PEERS, previousWrites: 20, workload: (text) => onTop(text, 1) },
  'on 320 MB': { corpus: 'logs', peers: [], workload: (text) => onTop(text, 10) },
  'in 1,000 batches': {
    corpus: 'logs',
    peers: ['SQLite', 'plain files'],
    workload: (text) => ({ method: 'append', writes: batchesOf(text, thousandth), reclaims: true }),
  },
  revisions: {
    corpus: 'versions',
    peers: [...LOG_PEERS, 'git'],
    workload: (text, corpus) => ({
      method: 'add',
      writes: documentsOf(corpus, text).map(({ version, start, end }) => ({
        name: `revision-${version}`,
        bytes: text.subarray(start, end),
      })),
      reclaims: true,
    }),
  },
  '1 caller': { corpus: 'logs', peers: LOG_PEERS, previousWrites: 200, workload: (text) => singleLines(text, 1, 1) },
  '100 callers': {
    corpus: 'logs',
    peers: LOG_PEERS,
    previousWrites: 200,
    workload: (text) => singleLines(text, 100, 1),
  },
  '100 callers, 100 documents': { corpus: 'logs', peers: [], workload: (text) => singleLines(text, 100, 100) },
} satisfies Record<string, Scenario>;

type ScenarioName = keyof typeof SCENARIOS;

interface Stored {
  bytes: number;
  files: number;
}

interface Measured {
  scenario: ScenarioName;
  store: StoreName;
  writes: number;
  givenBytes: number;
  seconds: number;
  /** Of all the process's threads, and of the programs that it ran. */
  cpuSeconds: number;
  /** The longest that the event loop stood still. */
  stallSeconds: number;
  /** What the process sent to the disk, in whole pages. Only Linux tells. */
  writtenBytes: number | undefined;
  stored: Stored;
  reclaimed: Stored | undefined;
  /** The folder after one `add` of the same documents. */
  bulkBytes: number | undefined;
}

function isPresent({ peers }: Setup, store: StoreName): boolean {
  if (store === PREVIOUS) return peers.previous !== undefined;
  return store !== 'git' || isInstalled('git');
}

/** Returns a function that opens the store, each time in the same folder. */
function opener({ peers, scratch }: Setup, store: StoreName, folder: string): () => Store | Promise<Store> {
  if (store === OURS) return () => openOurs(folder);
  if (store === PREVIOUS) return () => openPrevious(peers.previous as string, folder);
  if (store === 'SQLite') return () => openSqlite(folder);
  if (store === 'plain files') return () => openPlainFiles(folder);
  const workTree = mkdtempSync(join(scratch, 'work-tree-'));
  return () => openGitCommits(folder, workTree);
}

async function using<Result>(open: () => Store | Promise<Store>, work: (store: Store) => Result): Promise<Result> {
  const store = await open();
  const result = await work(store);
  await store.close();
  return result;
}

function storedIn(folder: string): Stored {
  const entries = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) =>
    statSync(join(folder, name)),
  );
  const files = entries.filter((entry) => entry.isFile());
  return { bytes: sum(files.map(({ size }) => size)), files: files.length };
}

/** What this process and its ended children have used so far. */
function usage(): { cpu: number; written: number } {
  const read = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');
  const { user, system } = process.cpuUsage();
  // The children's user and system times are the 16th and 17th fields, in hundredths of a second.
  const children = read('/proc/self/stat').replace(/.*\) /s, '').split(' ').slice(13, 15).map(Number);
  const written = Number(/^write_bytes: (\d+)/m.exec(read('/proc/self/io'))?.[1]);
  return { cpu: (user + system) / 1e6 + sum(children) / 100, written };
}

/** Makes the writes, and closes the store. */
async function timeWrites(store: Store, { method, writes, callers = 1 }: Workload) {
  const write = store[method];
  ok(write, `the store has no ${method}`);
  const queue = writes.values();
  const call = async (): Promise<void> => {
    for (const { name, bytes } of queue) {
      await write(name, bytes);
      // So that a synchronous store stalls the loop for one write, and not for all.
      await setImmediate();
    }
  };
  globalThis.gc?.();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  // The monitor sees a stall only between two of its ticks.
  await setTimeout(5);
  const before = usage();
  const elapsed = await seconds(async () => {
    await Promise.all(Array.from({ length: callers }, call));
    await store.close();
  });
  const after = usage();
  await setTimeout(5);
  delays.disable();
  return {
    seconds: elapsed,
    cpuSeconds: after.cpu - before.cpu,
    stallSeconds: delays.max / 1e9,
    // A folder in memory has no disk, and its zero would meet any target.
    writtenBytes: after.written - before.written || undefined,
  };
}

/** The documents that a workload leaves. */
function outcomeOf({ base, writes }: Workload): Write[] {
  const pieces = new Map<string, Buffer[]>(base ? [[LOG, [base]]] : []);
  for (const { name, bytes } of writes) pieces.get(name)?.push(bytes) ?? pieces.set(name, [bytes]);
  return Array.from(pieces, ([name, all]) => ({ name, bytes: Buffer.concat(all) }));
}

async function bulkBytesOf({ scratch }: Setup, documents: Write[]): Promise<number> {
  const folder = mkdtempSync(join(scratch, 'bulk-'));
  const collection = await openCollection(folder, { create: true });
  await collection.add(documents.map(({ name, bytes }) => ({ name, source: bytes })));
  await collection.close();
  return storedIn(folder).bytes;
}

export async function measure(
  setup: Setup,
  corpus: Corpus,
  scenario: ScenarioName,
  store: StoreName,
): Promise<Measured[]> {
  const { workload: make, previousWrites }: Scenario = SCENARIOS[scenario];
  const workload = make(readCorpus(corpus), corpus);
  if (store === PREVIOUS) workload.writes = workload.writes.slice(0, previousWrites);
  if (!setup.full) workload.writes = workload.writes.slice(0, QUICK_WRITES);
  const { base, writes, reclaims } = workload;
  if (writes.length === 0) return [];
  const folder = mkdtempSync(join(setup.scratch, 'appends-'));
  const open = opener(setup, store, folder);
  if (base) await using(open, (opened) => opened.add(LOG, base));
  const costs = await timeWrites(await open(), workload);
  const stored = storedIn(folder);

  const documents = outcomeOf(workload);
  async function check(opened: Store): Promise<void> {
    for (const { name, bytes } of documents) ok(bytes.equals(await opened.read(name)), `${store} has changed ${name}`);
  }
  await using(open, check);
  let reclaimed: Stored | undefined;
  if (reclaims) {
    await using(open, (opened) => opened.reclaim?.());
    reclaimed = storedIn(folder);
    await using(open, check);
  }
  rmSync(folder, { recursive: true });
  const bulkBytes = reclaims && store === OURS ? await bulkBytesOf(setup, documents) : undefined;
  const givenBytes = sum(writes.map(({ bytes }) => bytes.length));
  return [{ scenario, store, writes: writes.length, givenBytes, ...costs, stored, reclaimed, bulkBytes }];
}

export async function run(setup: Setup): Promise<Measured[]> {
  return (Object.entries(SCENARIOS) as [ScenarioName, Scenario][]).flatMap(([name, scenario]) => {
    const stores = [OURS, ...scenario.peers].filter((store): store is StoreName =>
      isPresent(setup, store as StoreName),
    );
    return named(setup, [scenario.corpus]).flatMap((corpus) =>
      stores.flatMap((store) => inNewProcess(import.meta.url, measure, setup, corpus, name, store)),
    );
  });
}

export function targets(result: Measured[]): Target[] {
  const find = (scenario: ScenarioName, store: StoreName = OURS): Measured | undefined =>
    result.find((row) => row.scenario === scenario && row.store === store);
  const cells = (scenarios: ScenarioName[], value: (row: Measured) => number | undefined): Cell[] =>
    scenarios.flatMap((scenario) => {
      const row = find(scenario);
      return row ? [{ corpus: SCENARIOS[scenario].corpus, detail: scenario, value: value(row) }] : [];
    });
  const each = (row: Measured | undefined, field: 'seconds' | 'cpuSeconds'): number | undefined =>
    over(row?.[field], row?.writes);
  const logs = { on: ['logs'] };
  const versions = { on: ['versions'], firm: true };
  const both = { on: ['logs', 'versions'], firm: true };
  const reclaiming: ScenarioName[] = ['in 1,000 batches', 'revisions'];
  return [
    atLeast(
      100,
      "a batch of 10 lines, 0.2.0's CPU time on 32 MB over ours",
      cells(['on 32 MB', 'on 320 MB'], (row) =>
        over(each(find('on 32 MB', PREVIOUS), 'cpuSeconds'), each(row, 'cpuSeconds')),
      ),
      { ...logs, needs: '--previous' },
    ),
    atMost(
      1,
      'a batch of 10 lines, CPU time on 320 MB over that on 32 MB',
      cells(['on 320 MB'], (row) => over(row.cpuSeconds, find('on 32 MB')?.cpuSeconds)),
      logs,
    ),
    atMost(
      1,
      'bytes written, over 3 times those given and 16 KiB a commit',
      // With one caller, each write is a commit.
      cells(['on 32 MB', 'on 320 MB', ...reclaiming, '1 caller'], (row) =>
        over(row.writtenBytes, 3 * row.givenBytes + 16 * KiB * row.writes),
      ),
      { ...both, needs: 'Linux, and TMPDIR on a disk' },
    ),
    atMost(
      50,
      'the longest stall, ms',
      cells(['in 1,000 batches'], (row) => 1000 * row.stallSeconds),
      logs,
    ),
    atMost(
      1.5,
      'the folder, size over one bulk add',
      cells(['in 1,000 batches'], (row) => over(row.stored.bytes, row.bulkBytes)),
      { ...logs, firm: true },
    ),
    atMost(
      256,
      'the folder, KB',
      cells(['revisions'], (row) => row.stored.bytes / 1000),
      versions,
    ),
    atMost(
      99,
      'files in the folder',
      cells(reclaiming, (row) => row.stored.files),
      both,
    ),
    atMost(
      1.1,
      'the folder after reclaim, size over one bulk add',
      cells(reclaiming, (row) => over(row.reclaimed?.bytes, row.bulkBytes)),
      both,
    ),
    atLeast(
      10,
      'appends a second, 100 callers over one',
      cells(['100 callers', '100 callers, 100 documents'], (row) => over(find('1 caller')?.seconds, row.seconds)),
      logs,
    ),
  ];
}

export function figures(result: Measured[]): Record<string, Figure> {
  const table = (scenarios: ScenarioName[], columns: (row: Measured) => Row): Row[] =>
    result
      .filter(({ scenario }) => scenarios.includes(scenario))
      .map((row) => ({
        ...(scenarios.length > 1 && { run: row.scenario }),
        store: row.store,
        writes: exact(row.writes),
        'ms a write': (1000 * row.seconds) / row.writes,
        'CPU ms a write': (1000 * row.cpuSeconds) / row.writes,
        'longest stall, ms': 1000 * row.stallSeconds,
        'KB written a write': over(row.writtenBytes, 1000 * row.writes),
        ...columns(row),
      }));
  const folder = ({ stored, reclaimed, bulkBytes }: Measured): Row => ({
    'stored, bytes': exact(stored.bytes),
    files: exact(stored.files),
    'reclaimed, bytes': exact(reclaimed?.bytes),
    'one bulk add, bytes': exact(bulkBytes),
  });
  return {
    'appends-small': table(['on 32 MB', 'on 320 MB'], (row) => ({
      'KB given a write': row.givenBytes / 1000 / row.writes,
    })),
    'appends-whole-log': table(['in 1,000 batches'], folder),
    'appends-revisions': table(['revisions'], folder),
    'appends-callers': table(['1 caller', '100 callers', '100 callers, 100 documents'], (row) => ({
      'appends a second': row.writes / row.seconds,
    })),
  };
}
