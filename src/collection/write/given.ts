// The documents that a caller hands over. They are checked and copied at the call, before the writer's code may have come.

import { describe, LzsliceError, typeTag } from '../../base/errors.js';
import { isBinary, ownBytes } from '../../input/bytes.js';
import { closingOnError, discard } from '../../input/discard.js';
import { refuseOptions } from '../../input/options.js';
import { checkMetadata } from '../metadata.js';
import { keyOfName } from '../names.js';
import type { NewDocument } from '../types.js';

export type Documents = Iterable<NewDocument> | AsyncIterable<NewDocument>;

/** A checked document. If its source is bytes, nobody else can change them. */
export interface Given {
  key: string;
  source: unknown;
  metadata: string | undefined;
  appends?: boolean;
}

/** An array, if they could all be taken at the call. */
export type Givens = Given[] | AsyncIterable<Given>;

export function checkDocument(document: NewDocument): Given {
  if (typeof document !== 'object' || document === null) {
    throw new LzsliceError('INVALID_INPUT', `a document must be { name, source }, found ${describe(document)}`);
  }
  const { name, source, metadata } = document;
  refuseOptions(document, { append: false });
  return {
    key: keyOfName(name),
    source: isBinary(source) ? ownBytes(source) : source,
    metadata: checkMetadata(metadata),
  };
}

async function* checkEach(documents: Documents): AsyncGenerator<Given> {
  for await (const document of documents) yield closingOnError(document?.source, async () => checkDocument(document));
}

/** The documents of a built-in container as an array, since they exist already. Any others are made as they are asked for. */
export function gather(documents: Documents): Documents {
  return /^(Set|(Array|Set|Map) Iterator)$/.test(typeTag(documents))
    ? [...(documents as Iterable<NewDocument>)]
    : documents;
}

export function checkDocuments(documents: Documents): Givens {
  if (Array.isArray(documents)) return Array.from(documents, checkDocument);
  const isObject = typeof documents === 'object' && documents !== null;
  if (isObject && (Symbol.asyncIterator in documents || Symbol.iterator in documents)) return checkEach(documents);
  const expected = 'an array, an iterable or an async iterable of { name, source }';
  throw new LzsliceError('INVALID_INPUT', `the documents must be ${expected}, found ${describe(documents)}`);
}

/**
 * Runs a call that takes over the sources in an array, and closes them all if it fails. A Node stream that fails before
 * its turn would otherwise end the process; it reports the failure again when it is read.
 */
export async function guardingSources<T>(documents: unknown, call: () => Promise<T>): Promise<T> {
  const sources = (Array.isArray(documents) ? documents : [documents]).map((document) => document?.source);
  for (const source of sources) (source as Partial<NodeJS.EventEmitter> | undefined)?.on?.('error', () => {});
  try {
    return await call();
  } catch (error) {
    for (const source of sources) discard(source);
    throw error;
  }
}
