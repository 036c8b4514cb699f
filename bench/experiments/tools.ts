// Stored size and the time to read 1 KiB, beside the tools that a user might pick instead.

import { ok } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadIndex, type Range } from 'lzslice';
import { type Corpus, KiB, readCorpus, SEVEN } from '../corpora.js';
import { documentsOf } from '../documents.js';
import {
  COMPRESSORS,
  type Compressor,
  compileReader,
  compressedFile,
  READER_NEEDS,
  storedBytes,
  timeReads,
} from '../peers/compressors.js';
import { GitPack } from '../peers/git.js';
import { isInstalled } from '../peers/programs.js';
import { exact, type Figure, over, type Row } from '../report/figures.js';
import { atLeast, atMost, cellsOf, type Target } from '../report/scorecard.js';
import { sizeAgainst } from '../report/trade-off.js';
import { inTurn, type Setup, savedDefault } from '../setup.js';
import { median, microseconds, randomRanges } from '../timing.js';

/** A tool that is not installed has no figures. */
interface Store {
  corpus: string;
  tool: string;
  bytes?: number | undefined;
  /** To read 1 KiB. */
  microseconds?: number | undefined;
}

const READ = KiB;
const OURS = 'lzslice';
const GIT = 'git pack';

/** No range is read twice, so the processor's caches help only as far as they hold the index. */
async function ours(setup: Setup, corpus: Corpus, text: Buffer): Promise<Omit<Store, 'corpus'>> {
  const saved = await savedDefault(setup, corpus);
  const index = await loadIndex(saved);
  for (const { start, end } of randomRanges(text.length, READ, 2000)) {
    ok(text.subarray(start, end).equals(index.extract(start, end)));
  }
  const times = Array.from({ length: 5 }, () => {
    const ranges = randomRanges(text.length, READ, 5000);
    return microseconds(() => ranges.map(({ start, end }) => index.extract(start, end).length)) / ranges.length;
  });
  index.dispose();
  return { tool: OURS, bytes: saved.length, microseconds: median(times) };
}

/** Without frames a read's time follows its position, so a few evenly spaced reads give the mean. */
function rangesFor({ frameLength }: Compressor, textLength: number): Range[] {
  if (frameLength) return randomRanges(textLength, READ, frameLength > 64 * KiB ? 200 : 2000);
  return [1, 3, 5]
    .map((sixths) => Math.floor((textLength * sixths) / 6))
    .map((start) => ({ start, end: start + READ }));
}

export async function run(setup: Setup): Promise<Store[]> {
  const reader = compileReader(setup);
  const plain = join(setup.scratch, 'plain');
  return inTurn(setup.corpora, async (corpus) => {
    const text = readCorpus(corpus);
    writeFileSync(plain, text);
    const compressed = COMPRESSORS.map((compressor) => {
      if (!isInstalled(compressor.program)) return { tool: compressor.tool };
      const file = compressedFile(setup, compressor, text);
      return {
        tool: compressor.tool,
        bytes: storedBytes(compressor, file, text.length),
        microseconds: reader
          ? timeReads(reader, compressor, file, plain, rangesFor(compressor, text.length))
          : undefined,
      };
    });
    const pack = isInstalled('git') ? new GitPack(setup, text, documentsOf(corpus, text)) : undefined;
    const ranges = randomRanges(text.length, READ, 2000);
    const git = { tool: GIT, bytes: pack?.storedBytes, microseconds: pack?.timeReads(ranges) };
    return [await ours(setup, corpus, text), ...compressed, git].map((store) => ({ corpus: corpus.name, ...store }));
  });
}

export function targets(stores: Store[]): Target[] {
  const of = (tool: string): Store[] => stores.filter((store) => store.tool === tool);
  const our = ({ corpus }: Store): Store | undefined => of(OURS).find((store) => store.corpus === corpus);
  const sizes = cellsOf(of('xz -9'), (xz) => over(our(xz)?.bytes, xz.bytes));
  return [
    atMost(2, 'saved size over xz -9 (an aim, not a limit)', sizes, { on: SEVEN, needs: 'xz', firm: true }),
    ...[...COMPRESSORS, { tool: GIT, program: 'git' }].map(({ tool, program }) =>
      atLeast(
        1,
        `reading 1 KiB, speed over ${tool}`,
        cellsOf(of(tool), (store) => over(store.microseconds, our(store)?.microseconds)),
        { on: SEVEN, needs: tool === GIT ? program : `${program}, and ${READER_NEEDS}` },
      ),
    ),
  ];
}

function rowByTool(stores: Store[], cell: (store: Store) => Row[string]): Row[] {
  return [...new Set(stores.map(({ tool }) => tool))].map((tool) => ({
    tool,
    ...Object.fromEntries(stores.filter((store) => store.tool === tool).map((store) => [store.corpus, cell(store)])),
  }));
}

export function figures(stores: Store[]): Record<string, Figure> {
  const points = stores.map((store) => ({ ...store, x: over(store.microseconds, 1e6) }));
  const timeLabel = "datum.value < 1e-3 ? round(datum.value * 1e6) + ' µs' : round(datum.value * 1e3) + ' ms'";
  return {
    'size-and-reading': sizeAgainst('Stored size against the time to read 1 KiB', points, {
      title: 'time to read 1 KiB',
      axis: { values: [1e-5, 1e-3, 1e-1], labelExpr: timeLabel },
    }),
    'tool-sizes': rowByTool(stores, ({ bytes }) => exact(bytes)),
    'tool-reads': rowByTool(stores, (store) => store.microseconds),
  };
}
