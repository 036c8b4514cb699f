// Searches documents. Each segment or tail is searched as one text, however many documents it holds, and the matches
// that do not lie within a wanted document are dropped.

import type { Range } from '../../base/types.js';
import type { Sought } from '../../search/options.js';
import { throwIfAborted } from '../../task/abort.js';
import { pauseIfDue } from '../../task/pause.js';
import { byAddition, type DocumentRow, endOf } from '../format/rows.js';
import { Tail } from '../format/tail.js';
import { nameOfKey } from '../names.js';
import type { Match, OnError } from '../types.js';
import { chooseRows } from './choose.js';
import { type Batch, Finder, type Many } from './finder.js';
import { DocumentReader, Superseded } from './reader.js';
import type { SeenPages, Snapshot } from './snapshot.js';
import { isUnreadable, type View } from './view.js';

/** Matches are asked for in batches, which grow since each call to an index starts afresh. */
const FIRST_BATCH = 256;
const LARGEST_BATCH = 65_536;

/** A checked request. Its range is that of each document, as far as the document reaches. */
export interface Search extends Range, Sought {
  keys: string[] | undefined;
  prefix: string;
  limit: number;
  limitPerDocument: number;
  shard: { index: number; count: number };
  onError: OnError | undefined;
  signal: AbortSignal | undefined;
}

/** A document, and the range of it that its matches must lie in. */
interface Target extends Range {
  row: DocumentRow;
}

/** A shard is a stretch of the documents in their stored order, so that it needs few segments. */
function targetsOf(rows: DocumentRow[], request: Search): Target[] {
  const { pattern, shard } = request;
  const total = rows.reduce((sum, { length }) => sum + length, 0);
  const boundary = (index: number): number => Number((BigInt(total) * BigInt(index)) / BigInt(shard.count));
  const [first, last] = [boundary(shard.index), boundary(shard.index + 1)];
  const targets: Target[] = [];
  let before = 0;
  for (const row of rows.sort(byAddition)) {
    const start = Math.max(request.start, first - before);
    const end = Math.min(request.end, row.length, last - before + pattern.length - 1);
    if (end - start >= pattern.length) targets.push({ row, start, end });
    before += row.length;
  }
  return targets;
}

/** Without a document's cuts its search is only slower, so a failure is left for that to find. */
async function manyOf(snapshot: Snapshot, targets: Target[]): Promise<Many> {
  const cuts: number[] = [];
  for (const { row } of targets) {
    if (row.head === row.length) continue;
    for (const extent of await snapshot.extentsOf(row).catch(() => [])) cuts.push(extent.start, endOf(extent));
  }
  return { bytes: targets.reduce((sum, { start, end }) => sum + end - start, 0), cuts: cuts.sort((a, b) => a - b) };
}

class Searcher {
  readonly #view: View;
  readonly #snapshot: Snapshot;
  readonly #request: Search;
  readonly #finder: Finder;
  #batchSize = FIRST_BATCH;
  /** A range of the text that needs no look: no match starts in it, or it cannot be read for this reason. */
  #settled: Range & { error?: unknown } = { start: 0, end: 0 };

  constructor(view: View, snapshot: Snapshot, request: Search, finder: Finder) {
    this.#view = view;
    this.#snapshot = snapshot;
    this.#request = request;
    this.#finder = finder;
  }

  /** Whether a document needs no search, which for most of a million small ones is found out without waiting. */
  passesOver({ row }: Target): boolean {
    const settled = this.#settled;
    if (row.head < row.length || row.start < settled.start || row.start + row.length > settled.end) return false;
    if ('error' in settled) this.#request.onError?.(settled.error, nameOfKey(row.key));
    return true;
  }

  /** A replaced document that has given no match yet gives way to its successor. */
  async *batchesIn(target: Target): AsyncGenerator<Batch> {
    const { start, end, signal } = this.#request;
    let hasGiven = false;
    try {
      for await (const batch of this.#scan(new DocumentReader(this.#view, this.#snapshot, target.row), target)) {
        hasGiven = true;
        yield batch;
      }
    } catch (error) {
      if (!(error instanceof Superseded) || hasGiven || target.start > start) throw error;
      const successor = await this.#view.attempt(signal, async (snapshot) => {
        const row = await snapshot.find(target.row.key);
        return row && new DocumentReader(this.#view, snapshot, row);
      });
      if (successor) yield* this.#scan(successor, { start, end: Math.min(end, successor.length) }, false);
    }
  }

  async *#scan(document: DocumentReader, { start, end }: Range, isOfSnapshot = true): AsyncGenerator<Batch> {
    const { pattern, onError } = this.#request;
    const { row } = document;
    const isInPlace = (): boolean => isOfSnapshot && !document.hasMoved;
    let told: string | undefined;
    await document.hold();
    for (let from = start; end - from >= pattern.length; await pauseIfDue(1 / 16)) {
      const batch = await this.#finder.next(document, { start: from, end }, this.#batchSize).catch(async (error) => {
        if (!onError || document.signal?.aborted || error instanceof Superseded || !isUnreadable(error)) throw error;
        if (told !== String(error)) onError(error, nameOfKey(row.key));
        told = String(error);
        const piece = await document.partAt(from).catch(() => undefined);
        const segment = piece && 'holder' in piece && !(piece.holder instanceof Tail) && piece.holder;
        if (segment && segment.directoryBytes === 0 && told.includes(segment.file.name) && isInPlace()) {
          this.#settled = { start: segment.start, end: endOf(segment), error };
        }
        return { positions: [], shift: 0, end: piece?.end ?? end, quietBytes: 0 };
      });
      if (batch.quietBytes > 0 && row.head === row.length && isInPlace()) {
        this.#settled = { start: row.start + row.length, end: row.start + row.length + batch.quietBytes };
      }
      from = batch.end;
      if (batch.positions.length === 0) continue;
      this.#batchSize = Math.min(2 * this.#batchSize, LARGEST_BATCH);
      yield batch;
    }
  }
}

export async function* search(view: View, request: Search): AsyncGenerator<Match> {
  const { signal, limitPerDocument } = request;
  const seen: SeenPages = new Map();
  const { snapshot, targets } = await view.attempt(signal, async (snapshot) => ({
    snapshot,
    targets: targetsOf(await chooseRows(snapshot, request, seen), request),
  }));
  seen.clear();
  let left = request.limit;
  if (left === 0 || limitPerDocument === 0) return;
  const finder = new Finder(request, targets.length > 1 ? await manyOf(snapshot, targets) : undefined);
  const searcher = new Searcher(view, snapshot, request, finder);
  for (const target of targets) {
    if (searcher.passesOver(target)) continue;
    const name = nameOfKey(target.row.key);
    let given = 0;
    for await (const { positions, shift } of searcher.batchesIn(target)) {
      for (let i = 0; i < positions.length && given < limitPerDocument; i++, given++) {
        throwIfAborted(signal);
        yield { name, position: (positions[i] as number) - shift };
        if (--left === 0) return;
      }
      if (given === limitPerDocument) break;
    }
  }
}
