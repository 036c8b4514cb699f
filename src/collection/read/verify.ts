// Checks every file of a collection, and that they agree with each other.

import { LzsliceError } from '../../base/errors.js';
import type { MeasureOptions, Range } from '../../base/types.js';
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
  type SegmentRow,
} from '../format/rows.js';
import { metadataOf } from '../metadata.js';
import { nameOfKey } from '../names.js';
import { Table } from '../table.js';
import type { CollectionInfo, Problem } from '../types.js';
import { VerificationError } from '../verification-error.js';
import { Files } from './files.js';
import { loadHolder, onCopy, piecesOf, textOfIndex } from './indexes.js';
import { EVERYTHING, type Snapshot } from './snapshot.js';
import { View } from './view.js';

/** It is used for the tables, which the totals need again, and for a damaged segment. */
const CACHE_BYTES = 64 * 1024 * 1024;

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

async function checkSegment({ files, signal }: Snapshot, segment: SegmentRow): Promise<void> {
  const ends = await onCopy(loadHolder(files, segment, signal), (index) =>
    textOfIndex(index).countLineEnds(index.length, signal),
  );
  if (ends === (segment.lineEnds ?? ends)) return;
  throw files.damaged(segment.file.name, `should hold ${segment.lineEnds} line ends, found ${ends}`);
}

function rangesIn(segment: SegmentRow, extents: Extent[]): Range[] {
  const clamp = (address: number): number => Math.min(Math.max(address - segment.start, 0), segment.length);
  return extents
    .map((extent) => ({ start: clamp(extent.start), end: clamp(endOf(extent)) }))
    .filter(({ start, end }) => start < end);
}

/** Gives false for a fault of the file, and throws any other. */
async function succeeds({ files }: Snapshot, segment: SegmentRow, read: () => unknown): Promise<boolean> {
  try {
    await read();
    return true;
  } catch (error) {
    problemOf(files, segment.file.name, error);
    return false;
  }
}

/** Whether a segment is paged, and its directory is sound. */
async function opens(state: Snapshot, segment: SegmentRow): Promise<boolean> {
  return (
    segment.directoryBytes > 0 && succeeds(state, segment, () => state.files.withText(segment, state.signal, () => {}))
  );
}

function canRead(state: Snapshot, segment: SegmentRow, ranges: Range[]): Promise<boolean> {
  return succeeds(state, segment, async () => {
    for await (const _ of piecesOf(state.files, segment, ranges, state.signal)) await pauseIfDue();
  });
}

/** `sound` holds the segments that an earlier attempt has checked. */
async function findProblems(snapshot: Snapshot, sound: Set<string>, options: MeasureOptions): Promise<Problem[]> {
  const { files, manifest } = snapshot;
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
      if (!sound.has(name)) await checkSegment(snapshot, segment);
      sound.add(name);
    } catch (error) {
      const problem = problemOf(files, name, error);
      const hasPages = await opens(snapshot, segment);
      for (const [i, { key }] of documents.entries()) {
        const ranges = rangesIn(segment, layouts[i] ?? []);
        if (ranges.length > 0 && !(hasPages && (await canRead(snapshot, segment, ranges))))
          problem.documents.push(nameOfKey(key));
      }
      problems.push(problem);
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
