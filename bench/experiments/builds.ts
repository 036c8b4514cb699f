// Build time, peak memory and index size, and how they grow with the text.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Backend, type Measures, measure } from 'lzslice';
import { type Corpus, prefixOf, readCorpus } from '../corpora.js';
import { BACKENDS, type Setup, savedPath } from '../setup.js';

export interface BuildJob {
  corpus: Corpus;
  backend: Backend;
  /** Stream the corpus this many times over. */
  copies?: number;
  savePath?: string;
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

export function builds(setup: Setup): Build[] {
  return setup.corpora.flatMap((corpus) =>
    BACKENDS.map((backend) => buildOnce({ corpus, backend, savePath: savedPath(setup, corpus, backend) })),
  );
}

/** The builds of each corpus's first tenth. */
export function tenthBuilds({ corpora }: Setup): Build[] {
  return corpora.flatMap((corpus) =>
    BACKENDS.map((backend) => buildOnce({ corpus: prefixOf(corpus, Math.ceil(corpus.length / 10)), backend })),
  );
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
