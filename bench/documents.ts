// The documents that a corpus was joined from.

import { existsSync, readFileSync } from 'node:fs';
import type { Range } from 'lzslice';
import type { Corpus } from './corpora.js';

export interface Document extends Range {
  /** The revision or tag that it belongs to. */
  version: string;
  /** Its name within that version. */
  path: string;
}

type Listed = Omit<Document, keyof Range> & { length: number };

const linesOf = (path: string): string[] => readFileSync(path, 'utf8').trimEnd().split('\n');

/** Each line is the length of one revision. */
function revisions(list: string): Listed[] {
  return linesOf(list).map((line, number) => ({ version: `${number}`, path: 'readme.md', length: Number(line) }));
}

/** Each line is a length, a tab, and a path whose first folder is the version. */
function taggedFiles(list: string): Listed[] {
  return linesOf(list).map((line) => {
    const [, length, version, path] = /^(\d+)\t([^/]+)\/(.+)$/.exec(line) ?? [];
    if (!version || !path) throw new Error(`${list} has a line that is not a length, a tab and a path: ${line}`);
    return { version, path, length: Number(length) };
  });
}

/** Each record of a FASTA file is named by its header. */
function records(text: Buffer): Listed[] {
  const listed: Listed[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n>', start) + 1 || text.length;
    const [header] = text.toString('latin1', start + 1, Math.min(end, start + 200)).split('\n');
    listed.push({ version: 'genomes', path: `${header?.replace(/[^\w.-]/g, '_')}.fa`, length: end - start });
    start = end;
  }
  return listed;
}

/** They cover `text`, so a prefix of the corpus ends in part of a document. None, if they are not known. */
export function documentsOf({ path, name }: Corpus, text: Buffer): Document[] {
  let listed: Listed[] = [];
  if (existsSync(`${path}.sizes.txt`)) listed = revisions(`${path}.sizes.txt`);
  else if (existsSync(`${path}.files.tsv`)) listed = taggedFiles(`${path}.files.tsv`);
  else if (name === 'genomes') listed = records(text);
  let end = 0;
  return listed.flatMap(({ length, ...names }) => {
    const start = end;
    end = Math.min(text.length, start + length);
    return start < text.length ? [{ ...names, start, end }] : [];
  });
}

/** The documents of each version, in order. */
export function byVersion(documents: Document[]): Document[][] {
  const versions = [...new Set(documents.map(({ version }) => version))];
  return versions.map((version) => documents.filter((document) => document.version === version));
}
