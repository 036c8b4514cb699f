// What every experiment is given.

import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { type Backend, loadIndex, type Scheme, type TextIndex } from 'lzslice';
import type { Corpus } from './corpora.js';

export const BACKENDS: Backend[] = ['cdawg', 'rlbwt', 'suffix-tree', 'grammar'];
export const SCHEMES: Scheme[] = ['lz78', 'lzd', 'lzd-classic', 'lzmw'];

export interface Setup {
  corpora: Corpus[];
  full: boolean;
  /** Holds the index of each corpus and backend, without its text, once the builds have run. */
  scratch: string;
}

export function savedPath({ scratch, corpora }: Setup, corpus: Corpus, backend: Backend): string {
  return join(scratch, `${corpora.indexOf(corpus)}.${backend}`);
}

export function openSaved(setup: Setup, corpus: Corpus, backend: Backend): Promise<TextIndex> {
  return loadIndex(createReadStream(savedPath(setup, corpus, backend), { highWaterMark: 2 ** 20 }));
}
