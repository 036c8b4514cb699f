// What the command costs before it does any work, and for one short read, beside a Node that does nothing.

import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openCollection } from 'lzslice/collection';
import { type Corpus, KiB, readCorpus, SEVEN } from '../corpora.js';
import { timeProgram } from '../processes.js';
import type { Figure } from '../report/figures.js';
import { atMost, type Target } from '../report/scorecard.js';
import { inTurn, type Setup } from '../setup.js';
import { median } from '../timing.js';

interface Start {
  command: string;
  /** Of CPU time, in user and system mode, on all threads. */
  milliseconds: number;
  /** Over that of `node -e 0` in the same round. */
  ratio: number;
}

const BARE = 'node -e 0';
const VERSION = 'lzslice --version';

/** A shell may count in ticks of 10 ms, so it runs the command this often. */
const RUNS = 10;

const cpuMilliseconds = (words: string[]): number => timeProgram([process.execPath, ...words], RUNS).milliseconds;

const EXTRACT = 'lzslice extract, 1 KiB of';

export async function run({ full, corpora, scratch, peers: { previous } }: Setup): Promise<Start[]> {
  const executable = fileURLToPath(new URL('../cli/cli.js', import.meta.resolve('lzslice')));
  const reads = await inTurn<Corpus, Record<string, string[]>>(corpora, async (corpus) => {
    const folder = join(scratch, `${corpus.name}.start`);
    const collection = await openCollection(folder, { create: true });
    await collection.add([{ name: 'text', source: readCorpus(corpus) }]);
    await collection.close();
    const middle = corpus.length >> 1;
    const words = [executable, 'extract', folder, '--document', 'text', '--range', `${middle}:${middle + KiB}`];
    return { [`${EXTRACT} ${corpus.name}`]: words };
  });
  const commands = Object.entries<string[]>({
    [BARE]: ['-e', '0'],
    [VERSION]: [executable, '--version'],
    ...(previous && { [`${VERSION}, in 0.2.0`]: [join(previous, 'build/esm/cli.js'), '--version'] }),
    ...Object.assign({}, ...reads),
  });
  const rounds = Array.from({ length: full ? 11 : 3 }, () => commands.map(([, words]) => cpuMilliseconds(words)));
  return commands.map(([command], i) => ({
    command,
    milliseconds: median(rounds.map((times) => times[i] as number)),
    ratio: median(rounds.map((times) => (times[i] as number) / (times[0] as number))),
  }));
}

export function targets(starts: Start[]): Target[] {
  const value = starts.find(({ command }) => command === VERSION)?.ratio;
  const reads = starts
    .filter(({ command }) => command.startsWith(EXTRACT))
    .map(({ command, ratio }) => ({ corpus: command.slice(EXTRACT.length + 1), value: ratio }));
  return [
    atMost(1.4, `${VERSION}, CPU time over ${BARE}`, [{ corpus: 'no text', value }]),
    atMost(2, `${EXTRACT} a collection, CPU time over ${BARE}`, reads, { on: SEVEN }),
  ];
}

export function figures(starts: Start[]): Record<string, Figure> {
  return {
    start: starts.map(({ command, milliseconds, ratio }) => ({
      command,
      'CPU time, ms': milliseconds,
      [`over ${BARE}`]: ratio,
    })),
  };
}
