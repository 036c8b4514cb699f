// `list`, `verify`, and `info` of a collection.

import type { CollectionInfo, DocumentInfo, Problem } from '../../collection.js';
import { Failure } from '../failure.js';
import { tell } from '../io/messages.js';
import { Output } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import type { OutputFlags } from '../options.js';
import { escapeString } from '../render/escape.js';
import { fieldLines } from '../render/fields.js';
import { formatCount, formatExactSize, formatNumber } from '../render/numbers.js';
import { withCollection } from './open.js';

export interface ListFlags extends OutputFlags {
  long?: boolean;
  json?: boolean;
}

function* listLines(documents: DocumentInfo[], { long }: ListFlags): Generator<string> {
  const width = String(documents.reduce((most, { length }) => Math.max(most, length), 0)).length;
  for (const { name, length } of documents)
    yield (long ? `${String(length).padStart(width)}  ` : '') + escapeString(name);
}

function* listJson(documents: DocumentInfo[]): Generator<string> {
  yield '[';
  for (const [i, { name, length }] of documents.entries()) {
    yield JSON.stringify({ name, length }) + (i + 1 < documents.length ? ',' : '');
  }
  yield ']';
}

export function list(where: string, prefix: string | undefined, flags: ListFlags): Promise<void> {
  return withCollection(where, {}, async (collection, originals) => {
    const output = new Output(flags, ...originals);
    const documents = await collection.list({ prefix });
    await output.writeLines(flags.json ? listJson(documents) : listLines(documents, flags));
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

export function info(where: string, flags: OutputFlags & { json?: boolean }): Promise<void> {
  return withCollection(where, {}, async (collection, originals) => {
    const totals = await collection.info();
    await new Output(flags, ...originals).writeLines(flags.json ? [JSON.stringify(totals)] : infoLines(totals));
  });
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
    const verdict = `${formatCount(documents, 'document')} in ${formatCount(segments, 'segment')}, all intact`;
    await new Output({}, ...originals).writeLines([verdict]);
  });
}
