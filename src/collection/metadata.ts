// A document's metadata, as users give it and as its row holds it: the UTF-8 of a JSON object of strings.

import { describe, LzsliceError, typeTag } from '../base/errors.js';
import { utf8 } from '../base/utf8.js';
import { keyOfBytes, malformed } from './format/fields.js';
import type { DocumentRow } from './format/rows.js';
import { nameOfKey, quoteKey } from './names.js';
import type { DocumentInfo, Metadata } from './types.js';

/** Every page of names carries its documents' metadata, so it must stay small beside a page. */
const MAX_METADATA_BYTES = 2048;

/** `undefined` stays so, and an empty object is no metadata. */
export function checkMetadata(metadata: unknown): string | undefined {
  if (metadata === undefined) return undefined;
  if (typeTag(metadata) !== 'Object') {
    throw new LzsliceError('INVALID_INPUT', `metadata must be an object of strings, found ${describe(metadata)}`);
  }
  const entries = Object.entries(metadata as object).filter(([, value]) => value !== undefined);
  for (const [field, value] of entries) {
    if (typeof value === 'string') continue;
    throw new LzsliceError(
      'INVALID_INPUT',
      `the metadata ${describe(field)} must be a string, found ${describe(value)}`,
    );
  }
  const bytes = utf8(entries.length > 0 ? JSON.stringify(Object.fromEntries(entries)) : '');
  if (bytes.length <= MAX_METADATA_BYTES) return keyOfBytes(bytes);
  throw new LzsliceError(
    'TOO_LARGE',
    `the metadata takes ${bytes.length} bytes as JSON, and the limit is ${MAX_METADATA_BYTES}`,
  );
}

export function metadataOf({ key, metadata }: DocumentRow): Metadata | undefined {
  if (metadata === '') return undefined;
  try {
    const parsed: unknown = JSON.parse(nameOfKey(metadata));
    const isSound =
      typeTag(parsed) === 'Object' && Object.values(parsed as object).every((value) => typeof value === 'string');
    if (isSound) return parsed as Metadata;
  } catch {}
  throw malformed(`the metadata of ${quoteKey(key)} is not an object of strings`);
}

export function infoOf(row: DocumentRow): DocumentInfo {
  const info = { name: nameOfKey(row.key), length: row.length };
  return row.metadata === '' ? info : { ...info, metadata: metadataOf(row) as Metadata };
}
