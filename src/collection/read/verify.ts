// Checks every file of a collection, and that they agree with each other.

import { LzsliceError } from '../../base/errors.js';
import type { MeasureOptions } from '../../base/types.js';
import { pauseIfDue } from '../../task/pause.js';
import { DamagedFile, MANIFEST } from '../format/files.js';
import { EMPTY_TABLE, type Row, type RowCodec, type TableNode } from '../format/nodes.js';
import {
  DOCUMENT_ROWS,
  type DocumentRow,
  EXTENT_ROWS,
  type Extent,
  endOf,
  isRecent,
  RECENT_ROWS,
  SEGMENT_ROWS,
} from '../format/rows.js';
import { metadataOf } from '../metadata.js';
import { nameOfKey } from '../names.js';
import { Table } from '../table.js';
import type { CollectionInfo, Problem } from '../types.js';
import { Files } from './files.js';
import { EVERYTHING, type Snapshot } from './snapshot.js';
import { View } from './view.js';

/** It is used for pages alone, which the totals need again. */
const CACHE_BYTES = 64 * 1024 * 1024;

/** What `verify` rejects with. Its code is CORRUPT_DATA. */
export class VerificationError extends LzsliceError {
  /** One for each file at fault. */
  readonly problems: readonly Problem[];

  /** Makes an error of at least one problem. */
  constructor(problems: readonly Problem[]) {
    const others = problems.slice(1).map(({ file }) => file);
    const named = `${others.slice(0, 10).join(', ')}${others.length > 10 ? ` and ${others.length - 10} more` : ''}`;
    super('CORRUPT_DATA', `${problems[0]?.message}${others.length > 0 ? `; also at fault: ${named}` : ''}`);
    this.problems = problems;
  }
}

/** Whether a storage refuses one file, as S3 does one that is missing, rather than being out of reach. */
function isRefusal(error: unknown): error is Error {
  const { status, code } = (error ?? {}) as { status?: number; code?: string };
  return [400, 401, 403].includes(status ?? 0) || code === 'EACCES' || code === 'EIO';
}

function problemOf(files: Files, file: string, error: unknown, documents: string[] = []): Problem {
  const damage = isRefusal(error) ? files.damaged(file, `is missing or forbidden: ${error.message}`) : error;
  if (damage instanceof DamagedFile) return { file: damage.file, message: damage.message, documents };
  throw error;
}

/** The same state with every table in its root, less the rows of the pages that cannot be read. */
async function readTables(snapshot: Snapshot, problems: Problem[]): Promise<Snapshot> {
  const { files, manifest, signal } = snapshot;
  async function readable<R extends Row>(root: TableNode<R>, codec: RowCodec<R>): Promise<TableNode<R>> {
    const table = new Table<R>(root, (branch, height) =>
      files.page(branch, height, codec, signal).catch((error) => {
        problems.push(problemOf(files, branch.file.name, error));
        return EMPTY_TABLE;
      }),
    );
    return { height: 0, rows: await table.rows() };
  }
  return snapshot.with({
    documents: await readable(manifest.documents, DOCUMENT_ROWS),
    recent: await readable(manifest.recent, RECENT_ROWS),
    extents: await readable(manifest.extents, EXTENT_ROWS),
    segments: await readable(manifest.segments, SEGMENT_ROWS),
  });
}

/** Adds a problem for each tail at fault. Returns whether the tails explain all that documents lack. */
async function checkTails(state: Snapshot, documents: DocumentRow[], problems: Problem[]): Promise<boolean> {
  const faulty = new Map<unknown, Problem>();
  for (const tail of state.manifest.tails) {
    await state.tail(tail).catch((error) => faulty.set(tail, problemOf(state.files, tail.file.name, error)));
  }
  problems.push(...faulty.values());
  let agrees = true;
  for (const row of documents.filter(isRecent)) {
    if ((await state.unpackedPieces(row)).every((piece) => 'holder' in piece)) continue;
    const causes = state.tailsOf(row).flatMap((tail) => faulty.get(tail) ?? []);
    for (const cause of causes) cause.documents.push(nameOfKey(row.key));
    agrees &&= causes.length > 0;
  }
  return agrees;
}

/** Each document's extents, or nothing where its row or its extents make no sense. */
async function layoutsOf(state: Snapshot, documents: DocumentRow[]): Promise<(Extent[] | undefined)[]> {
  const layouts: (Extent[] | undefined)[] = [];
  for (const row of documents) {
    try {
      metadataOf(row);
      layouts.push(await state.extentsOf(row));
    } catch (error) {
      if (!(error instanceof LzsliceError)) throw error;
      layouts.push(undefined);
    }
    await pauseIfDue(1 / 1024);
  }
  return layouts;
}

/** `sound` holds the segments that an earlier attempt has checked. */
async function findProblems(snapshot: Snapshot, sound: Set<string>, options: MeasureOptions): Promise<Problem[]> {
  const { files, manifest, signal } = snapshot;
  const problems: Problem[] = [];
  const state = await readTables(snapshot, problems);
  const hasAllRows = problems.length === 0;
  const [documents, segments] = [await state.select(EVERYTHING), await state.segments.rows()];
  const layouts = await layoutsOf(state, documents);
  const agree =
    (await checkTails(state, documents, problems)) &&
    documents.length === manifest.documentCount &&
    documents.reduce((sum, { length }) => sum + length, 0) === manifest.documentLength &&
    documents.every((row, i) => row.key > (documents[i - 1]?.key ?? '')) &&
    layouts.every((extents) => extents?.every((extent) => endOf(extent) <= manifest.textLength)) &&
    segments.every(({ start }, i) => start === endOf(segments[i - 1])) &&
    endOf(segments.at(-1)) === manifest.textLength;
  if (!agree && hasAllRows)
    problems.push(problemOf(files, MANIFEST, files.damaged(MANIFEST, 'does not agree with its tables')));
  for (const segment of segments) {
    const { name } = segment.file;
    try {
      if (!sound.has(name)) (await files.index(segment, signal)).dispose();
      sound.add(name);
    } catch (error) {
      const overlaps = (extent: Extent): boolean =>
        Math.max(extent.start, segment.start) < Math.min(endOf(extent), endOf(segment));
      const lost = documents.filter((_, i) => layouts[i]?.some(overlaps)).map(({ key }) => nameOfKey(key));
      problems.push(problemOf(files, name, error, lost));
    }
    options.onProgress?.({ phase: 'verifying', done: endOf(segment), total: manifest.textLength });
  }
  return problems;
}

/** Checks what the storage has, whatever the reader's cache holds, and gives its totals. */
export async function verify(reader: View, options: MeasureOptions): Promise<CollectionInfo> {
  const { signal } = options;
  const view = new View(new Files(reader.files.storage, CACHE_BYTES), reader.manifest);
  const sound = new Set<string>();
  try {
    await view.refresh(signal).catch((error) => {
      throw error instanceof DamagedFile ? new VerificationError([problemOf(view.files, MANIFEST, error)]) : error;
    });
    const info = await view.attempt(signal, async (snapshot) => {
      const problems = await findProblems(snapshot, sound, options);
      if (problems.length > 0) throw new VerificationError(problems);
      return snapshot.info();
    });
    await reader.catchUp(signal);
    return info;
  } finally {
    view.files.close();
  }
}
