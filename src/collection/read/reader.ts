// Reads one version of a document, across segments and tails, and across the changes that writers make meanwhile.

import { LzsliceError, newBytes } from '../../base/errors.js';
import { checkLimit, GRAMMAR_LIMIT } from '../../base/limits.js';
import type { Range } from '../../base/types.js';
import { pauseIfDue } from '../../task/pause.js';
import { SLICE } from '../../task/steps.js';
import { checksum } from '../../wasm/checksum.js';
import { isSameCollection, keepsText, type Manifest } from '../format/manifest.js';
import type { DocumentRow } from '../format/rows.js';
import type { Tail } from '../format/tail.js';
import { noSuchDocument, quoteKey } from '../names.js';
import { ReadAhead } from './read-ahead.js';
import { type Hole, type Piece, Snapshot } from './snapshot.js';
import { couldBeOutdated, isUnreadable, MAX_ATTEMPTS, type View } from './view.js';

/** The most that a holder's text is asked for at a time. */
export const LONGEST_READ = 1024 * 1024;

/** The bytes of a version are gone, and a part of them may have been read. */
export class Superseded extends LzsliceError {
  constructor(key: string) {
    super('NOT_FOUND', `the document ${quoteKey(key)} was replaced or removed while it was being read, and is gone`);
  }
}

/** A row whose bytes begin with those of the version, and a state in which the row holds. */
interface Place {
  row: DocumentRow;
  manifest: Manifest;
  /** Its bytes in tails, once they have all been read. No writer can take these away. */
  held?: Piece<Tail>[];
}

/** What all the calls on one version share. */
interface Trail {
  place: Place;
  /** The latest state in which the version was looked for, and whether that was in vain. */
  seen: Manifest;
  isLost: boolean;
}

async function partAt(snapshot: Snapshot, place: Place, position: number): Promise<Piece | Hole> {
  if (position < place.row.packed) return snapshot.packedPiece(place.row, position);
  const pieces = place.held ?? (await snapshot.unpackedPieces(place.row));
  if (pieces.every((piece) => 'holder' in piece)) place.held = pieces;
  return pieces.find(({ end }) => position < end) as Piece | Hole;
}

async function pieceAt(snapshot: Snapshot, place: Place, position: number): Promise<Piece> {
  const piece = await partAt(snapshot, place, position);
  if ('error' in piece) throw piece.error;
  return piece;
}

/** Bytes from `start` on, which end at `end` or earlier. */
async function readSome(
  snapshot: Snapshot,
  place: Place,
  start: number,
  end: number,
  ahead?: ReadAhead,
): Promise<Uint8Array<ArrayBuffer>> {
  const piece = await pieceAt(snapshot, place, start);
  const { holder, shift } = piece;
  const stop = Math.min(end, piece.end, start + LONGEST_READ);
  return snapshot.files.withText(holder, snapshot.signal, (text) => {
    const bytes = text.extract({ start: start + shift, end: stop + shift }, snapshot.signal);
    ahead?.after(stop, piece, text);
    return bytes;
  });
}

/** Where a later state has the bytes of a place, if it still has them. */
async function follow(old: Place, snapshot: Snapshot): Promise<Place | undefined> {
  const { manifest } = snapshot;
  if (keepsText(manifest, old.manifest) && (old.held || old.row.packed === old.row.length)) return { ...old, manifest };
  const row = isSameCollection(manifest, old.manifest) ? await snapshot.find(old.row.key) : undefined;
  if (!row || row.length < old.row.length) return undefined;
  // Only a document that has grown from the old one has the stamp that its further bytes lead to.
  const place = { row, manifest };
  let { stamp, length } = old.row;
  while (length < row.length) {
    const bytes = await readSome(snapshot, place, length, row.length);
    stamp = checksum(bytes, stamp);
    length += bytes.length;
    await pauseIfDue(bytes.length / SLICE);
  }
  return stamp === row.stamp ? place : undefined;
}

export class DocumentReader {
  /** As it was when the version was opened. */
  readonly row: DocumentRow;
  readonly view: View;
  readonly signal: AbortSignal | undefined;
  readonly #trail: Trail;
  #snapshot: Snapshot;

  /** For a row of that snapshot, and with its signal. */
  constructor(view: View, snapshot: Snapshot, row: DocumentRow, trail?: Trail) {
    const { manifest, signal } = snapshot;
    this.row = row;
    this.view = view;
    this.signal = signal;
    this.#trail = trail ?? { place: { row, manifest }, seen: manifest, isLost: false };
    this.#snapshot = snapshot;
  }

  static open(view: View, key: string, signal: AbortSignal | undefined): Promise<DocumentReader> {
    return view.attempt(signal, async (snapshot) => {
      const row = await snapshot.find(key);
      if (!row) throw noSuchDocument(key);
      return new DocumentReader(view, snapshot, row);
    });
  }

  get length(): number {
    return this.row.length;
  }

  /** Whether its bytes have been found elsewhere than `row` says. */
  get hasMoved(): boolean {
    return this.#trail.place.row !== this.row;
  }

  /** The same version, for another call. */
  withSignal(signal: AbortSignal | undefined): DocumentReader {
    const snapshot = new Snapshot(this.view.files, this.#trail.place.manifest, signal);
    return new DocumentReader(this.view, snapshot, this.row, this.#trail);
  }

  /** Keeps its bytes that lie in tails, since a packing drops those of a replaced document. A hole fails only its reads. */
  async hold(): Promise<void> {
    if (this.row.packed === this.length) return;
    const holding = this.#atPlace(async (snapshot, place) => {
      const pieces = place.held ?? (await snapshot.unpackedPieces(place.row));
      for (const piece of pieces) if ('error' in piece) throw piece.error;
      place.held = pieces as Piece<Tail>[];
    });
    await holding.catch((error) => {
      if (error instanceof Superseded || this.signal?.aborted || !isUnreadable(error)) throw error;
    });
  }

  /** Calls `use` with the piece that holds the byte at `position`. It may be called again, with a piece that has moved. */
  atPiece<T>(position: number, use: (piece: Piece) => T | Promise<T>): Promise<T> {
    return this.#atPlace(async (snapshot, place) => {
      const piece = await pieceAt(snapshot, place, position);
      return use(piece.end > this.length ? { ...piece, end: this.length } : piece);
    });
  }

  /** The piece or the hole that holds a byte, for a caller that cannot read it and would go on after it. */
  partAt(position: number): Promise<Piece | Hole> {
    return this.#atPlace((snapshot, place) => partAt(snapshot, place, position));
  }

  async *chunks({ start, end }: Range): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    const ahead = end - start > LONGEST_READ ? new ReadAhead({ start, end }) : undefined;
    try {
      for (let from = start; from < end;) {
        const chunk = await this.#readSome(from, end, ahead);
        from += chunk.length;
        await pauseIfDue(chunk.length / SLICE);
        yield chunk;
      }
    } finally {
      ahead?.stop();
    }
  }

  async extract(range: Range): Promise<Uint8Array<ArrayBuffer>> {
    const length = range.end - range.start;
    // Most ranges lie in one piece, and are not worth the making of an iterator.
    const first = length > 0 && length <= LONGEST_READ ? await this.#readSome(range.start, range.end) : newBytes(0);
    await pauseIfDue(first.length / SLICE);
    if (first.length === length) return first;
    checkLimit(length, { ...GRAMMAR_LIMIT, scope: 'for one array; use stream for more' });
    const whole = newBytes(length);
    whole.set(first);
    let offset = first.length;
    for await (const chunk of this.chunks({ start: range.start + offset, end: range.end })) {
      whole.set(chunk, offset);
      offset += chunk.length;
    }
    return whole;
  }

  #readSome(start: number, end: number, ahead?: ReadAhead): Promise<Uint8Array<ArrayBuffer>> {
    return this.#atPlace((snapshot, place) => readSome(snapshot, place, start, end, ahead));
  }

  /** A version that the latest state lacks is read from the files of its own, for as long as they last. */
  #atPlace<T>(use: (snapshot: Snapshot, place: Place) => Promise<T>): Promise<T> {
    const trail = this.#trail;
    return this.view.attempt(this.signal, async (latest) => {
      if (latest.manifest !== trail.seen) {
        const moved = await follow(trail.place, latest);
        Object.assign(trail, { place: moved ?? trail.place, seen: latest.manifest, isLost: !moved });
      }
      const { place, isLost } = trail;
      if (this.#snapshot.manifest !== place.manifest)
        this.#snapshot = new Snapshot(latest.files, place.manifest, this.signal);
      try {
        return await use(this.#snapshot, place);
      } catch (error) {
        throw isLost && couldBeOutdated(error) ? new Superseded(this.row.key) : error;
      }
    });
  }
}

/** Runs `read` on a document, and again on its successor if it goes away meanwhile. */
export async function withDocument<T>(
  view: View,
  key: string,
  signal: AbortSignal | undefined,
  read: (document: DocumentReader) => Promise<T>,
): Promise<T> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await read(await DocumentReader.open(view, key, signal));
    } catch (error) {
      if (!(error instanceof Superseded) || attempts === MAX_ATTEMPTS) throw error;
    }
  }
}
