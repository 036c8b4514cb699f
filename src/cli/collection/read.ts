// `list`, `verify`, and `info` of a collection.

import type { Collection, CollectionInfo, DocumentInfo, Problem } from '../../collection.js';
import { isLayout } from '../../fasta/documents.js';
import { Failure } from '../failure.js';
import { tell } from '../io/messages.js';
import { Output } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import type { OutputFlags } from '../options.js';
import { escapeString } from '../render/escape.js';
import { fieldLines } from '../render/fields.js';
import { formatCount, formatExactSize, formatNumber } from '../render/numbers.js';
import { expectDocument, withCollection } from './open.js';

export interface InfoFlags extends OutputFlags {
  json?: boolean;
  document?: string;
}

export interface ListFlags extends OutputFlags {
  long?: boolean;
  json?: boolean;
  metadata?: boolean;
}

/** Tabs are escaped within a name or a value, so they can set the metadata apart. */
function* listLines(documents: DocumentInfo[], flags: ListFlags): Generator<string> {
  const width = String(documents.reduce((most, { length }) => Math.max(most, length), 0)).length;
  for (const { name, length, metadata = {} } of documents) {
    const fields = flags.metadata ? Object.entries(metadata).map((entry) => entry.join('=')) : [];
    yield (flags.long ? `${String(length).padStart(width)}  ` : '') + [name, ...fields].map(escapeString).join('\t');
  }
}

function* listJson(documents: DocumentInfo[], flags: ListFlags): Generator<string> {
  yield '[';
  for (const [i, { name, length, metadata }] of documents.entries()) {
    yield JSON.stringify({ name, length, ...(flags.metadata && { metadata }) }) + (i + 1 < documents.length ? ',' : '');
  }
  yield ']';
}

export function list(where: string, prefix: string | undefined, flags: ListFlags): Promise<void> {
  return withCollection(where, {}, async (collection, originals) => {
    const output = new Output(flags, ...originals);
    const documents = await collection.list({ prefix });
    await output.writeLines(flags.json ? listJson(documents, flags) : listLines(documents, flags));
  });
}

function infoLines({ documents, length, removedLength, segments, storedBytes }: CollectionInfo): string[] {
  return fieldLines({
    documents: formatNumber(documents),
    text: formatExactSize(length),
    'text to reclaim': formatExactSize(removedLength),
    segments: formatNumber(segments),
    stored: formatExactSize(storedBytes),
  });
}

async function describe(collection: Collection, { json, document }: InfoFlags): Promise<string[]> {
  if (document === undefined) {
    const totals = await collection.info();
    return json ? [JSON.stringify(totals)] : infoLines(totals);
  }
  const { name, length, metadata } = await expectDocument(collection, document);
  if (json) return [JSON.stringify({ name, length, metadata })];
  const fields = Object.entries(metadata ?? {}).map(([key, value]): [string, string] => [`metadata ${key}`, value]);
  return fieldLines([['name', name], ['text', formatExactSize(length)], ...fields]).map(escapeString);
}

export function info(where: string, flags: InfoFlags): Promise<void> {
  return withCollection(where, {}, async (collection, originals) =>
    new Output(flags, ...originals).writeLines(await describe(collection, flags)),
  );
}

async function reportProblems(where: string, problems: Problem[]): Promise<never> {
  for (const { message } of problems) await tell(`${where}: ${message}`);
  const lost = new Set(problems.flatMap(({ documents }) => documents));
  for (const name of lost) await tell(`${where}: cannot read ${name}`);
  throw new Failure(`${where}: has ${formatCount(problems.length, 'missing or damaged file')}`);
}

export function verify(where: string): Promise<void> {
  return withCollection(where, {}, async (collection, originals) => {
    const { documents, segments } = await withProgress((onProgress) => collection.verify({ onProgress })).catch(
      (error: Error & { problems?: Problem[] }) =>
        error.problems ? reportProblems(where, error.problems) : Promise.reject(error),
    );
    for (const file of (await collection.list({ order: 'stored' })).filter(isLayout)) {
      await (await import('../fasta/files.js')).checkFile(collection, file.name);
    }
    const place = segments > 0 ? ` in ${formatCount(segments, 'segment')}` : '';
    const verdict = `${formatCount(documents, 'document')}${place}, all intact`;
    await new Output({}, ...originals).writeLines([verdict]);
  });
}
