// Build time, peak memory and index size, and how they grow with the text.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Backend, type Measures, measure } from 'lzslice';
import { type Corpus, prefixOf, readCorpus } from '../corpora.js';
import { BACKENDS, type Setup, savedPath } from '../setup.js';
import { median } from '../timing.js';

export interface BuildJob {
  corpus: Corpus;
  backend: Backend;
  /** Stream the corpus this many times over. */
  copies?: number;
  savePath?: string;
  /** Have the kernels compiled first, by building an eighth of the text. */
  warm?: boolean;
}

export interface Build {
  corpus: string;
  backend: Backend;
  length: number;
  seconds: number;
  /** Of the whole process, with Node and the text. */
  peakBytes: number;
  indexBytes: number;
  savedBytes: number | undefined;
}

export function buildOnce(job: BuildJob): Build {
  const script = fileURLToPath(new URL('../build-once.js', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, JSON.stringify(job)], { encoding: 'utf8' }));
}

/** A full run repeats a build this often, in turn with the one that it is compared with. */
export const BUILD_ROUNDS = 5;

export function medianBuild(rounds: Build[]): Build {
  const seconds = median(rounds.map((build) => build.seconds));
  return { ...(rounds[0] as Build), seconds, peakBytes: Math.max(...rounds.map((build) => build.peakBytes)) };
}

/** Of each corpus, and of its first tenth. The backends take turns, so that a slow spell falls on them all. */
export function builds(setup: Setup): (Build & { tenth: Build })[] {
  return setup.corpora.flatMap((corpus) => {
    const tenth = prefixOf(corpus, Math.ceil(corpus.length / 10));
    const lanes = BACKENDS.map((backend) => ({ backend, tenths: [] as Build[], wholes: [] as Build[] }));
    for (let round = 0; round < (setup.full ? BUILD_ROUNDS : 1); round++) {
      for (const { backend, tenths, wholes } of lanes) {
        tenths.push(buildOnce({ corpus: tenth, backend }));
        wholes.push(
          buildOnce({ corpus, backend, ...(round === 0 && { savePath: savedPath(setup, corpus, backend) }) }),
        );
      }
    }
    return lanes.map(({ tenths, wholes }) => ({ ...medianBuild(wholes), tenth: medianBuild(tenths) }));
  });
}

/** The grammar of versions, streamed until it passes 2 GiB. */
export function streamedBuilds({ corpora, full }: Setup): Build[] {
  const corpus = corpora.find(({ name }) => name === 'versions');
  return full && corpus ? [buildOnce({ corpus, backend: 'grammar', copies: 65 })] : [];
}

export async function measures({ corpora }: Setup): Promise<(Measures & { corpus: string })[]> {
  const rows = [];
  for (const corpus of corpora) rows.push({ corpus: corpus.name, ...(await measure(readCorpus(corpus))) });
  return rows;
}
