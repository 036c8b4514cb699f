// One way to pull chunks from a Blob, a Web stream, a Node stream or an async iterable.

import { LzsliceError } from '../base/errors.js';
import { notBytes } from './bytes.js';
import { discard, hasMethod, type NodeStream, quietly } from './discard.js';

export interface Chunks {
  /** The number of bytes, where it is known beforehand. */
  size?: number;
  /** Whether something has read from the source before. If it then gives nothing, it was used up, not empty. */
  wasRead?: boolean;
  next(): Promise<{ done?: boolean; value?: unknown }>;
  /** Lets go of the source, and cancels it unless it has ended. Never throws or waits. */
  close(ended: boolean): void;
}

/** How Node marks a Web stream that was read. Other runtimes do not tell. */
const DISTURBED = Symbol.for('nodejs.stream.disturbed');

const BLOB_PIECE = 1024 * 1024;

function fromWebStream(stream: ReadableStream<unknown>): Chunks {
  if (stream.locked) throw new LzsliceError('INVALID_INPUT', 'the stream is locked: something else is reading it');
  const reader = stream.getReader();
  return {
    wasRead: Reflect.get(stream, DISTURBED) === true,
    next: () => reader.read(),
    close(ended) {
      if (!ended) quietly(() => reader.cancel());
      quietly(() => reader.releaseLock());
    },
  };
}

function fromIterable(iterable: AsyncIterable<unknown>): Chunks {
  const iterator = iterable[Symbol.asyncIterator]();
  return {
    wasRead: (iterable as Partial<NodeStream>).readableEnded === true,
    next: () => iterator.next(),
    close(ended) {
      if (ended) return;
      quietly(() => iterator.return?.());
      // A Node stream's iterator would wait for its pending read first.
      discard(iterable);
    },
  };
}

function readWhole(blob: Blob): Promise<unknown> {
  if (hasMethod(blob, 'arrayBuffer')) return blob.arrayBuffer();
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}

/** For a Blob that has no `stream` method, as in jsdom. */
async function* piecesOf(blob: Blob): AsyncGenerator<unknown> {
  for (let start = 0; start < blob.size; start += BLOB_PIECE) yield readWhole(blob.slice(start, start + BLOB_PIECE));
}

export function openChunks(source: unknown): Chunks {
  if (hasMethod(source, 'getReader')) return fromWebStream(source as ReadableStream<unknown>);
  if (hasMethod(source, Symbol.asyncIterator)) return fromIterable(source as AsyncIterable<unknown>);
  const blob = source as Blob;
  if (typeof blob?.size === 'number') {
    if (hasMethod(blob, 'stream')) return { ...fromWebStream(blob.stream()), size: blob.size };
    if (hasMethod(blob, 'slice') && (hasMethod(blob, 'arrayBuffer') || typeof FileReader === 'function')) {
      return { ...fromIterable(piecesOf(blob)), size: blob.size };
    }
  }
  throw notBytes('the source', 'bytes, a Blob, a ReadableStream or an async iterable', source);
}
