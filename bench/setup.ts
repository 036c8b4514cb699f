// What every experiment is given, and the indexes that experiments share.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Backend, Scheme, TextIndex } from 'lzslice';
import * as lzslice from 'lzslice';
import { type Corpus, readCorpus } from './corpora.js';

export const BACKENDS: Backend[] = ['cdawg', 'rlbwt', 'suffix-tree', 'grammar'];
export const SCHEMES: Scheme[] = ['lz78', 'lzd', 'lzd-classic', 'lzmw', 'lzw'];

/** The paths of programs that the user built. */
export interface Peers {
  release?: string | undefined;
  /** A built checkout of lzslice 0.2.0. */
  previous?: string | undefined;
  authors?: string | undefined;
  dynamicRlslp?: string | undefined;
  rIndex?: string | undefined;
  zearch?: string | undefined;
}

export interface Setup {
  /** The user's files of 1 MiB or more. */
  corpora: Corpus[];
  /** The shorter ones, which are only compressed. */
  shortFiles: Corpus[];
  /** Otherwise every input is cut short, and the run only shows that the benchmark works. */
  full: boolean;
  peers: Peers;
  /** A folder that lasts for the run. */
  scratch: string;
  /** A folder that outlasts it, for files that peers make. */
  cache: string;
}

export type Library = Pick<typeof lzslice, 'buildIndex' | 'loadIndex' | 'measure'>;

/** This checkout's, or that of the built checkout in the folder `release`. */
export async function libraryOf(release: string | undefined): Promise<Library> {
  return release === undefined ? lzslice : import(pathToFileURL(join(release, 'build/esm/index.js')).href);
}

export function savedPath({ scratch }: Setup, { name, length }: Corpus, maker: string): string {
  return join(scratch, `${name}.${length}.${maker}`);
}

/** The saved index with default options, which is built at most once in a run. */
export async function savedDefault(setup: Setup, corpus: Corpus, release?: string): Promise<Buffer> {
  const path = savedPath(setup, corpus, release === undefined ? 'default' : 'release');
  if (!existsSync(path)) {
    const index = await (await libraryOf(release)).buildIndex(readCorpus(corpus));
    writeFileSync(path, index.save());
    index.dispose();
  }
  return readFileSync(path);
}

export async function openDefault(setup: Setup, corpus: Corpus, release?: string): Promise<TextIndex> {
  return (await libraryOf(release)).loadIndex(await savedDefault(setup, corpus, release));
}

/** The release's index of a corpus, if the release was given. */
export async function openReleased(setup: Setup, corpus: Corpus): Promise<TextIndex | undefined> {
  return setup.peers.release === undefined ? undefined : openDefault(setup, corpus, setup.peers.release);
}

export function named({ corpora }: Setup, names: string[]): Corpus[] {
  return corpora.filter(({ name }) => names.includes(name));
}

/** Measures one item after the other, and joins their rows. */
export async function inTurn<Item, Row>(
  items: Item[],
  measure: (item: Item) => Row | Row[] | Promise<Row | Row[]>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const item of items) rows.push(...([await measure(item)].flat() as Row[]));
  return rows;
}
