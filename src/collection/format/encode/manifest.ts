// Writes the manifest.

import { concatenate } from '../../../input/bytes.js';
import { referenceToNumbers } from '../files.js';
import { type Ledger, MANIFEST_FORMAT, type Manifest, NOTHING } from '../manifest.js';
import { DOCUMENT_ROWS, EXTENT_ROWS, RECENT_ROWS, SEGMENT_ROWS } from '../rows.js';
import { FieldWriter, seal } from './fields.js';
import { randomWord } from './names.js';
import { writeNode } from './nodes.js';
import { withTail } from './tail.js';

export function newManifest(): Manifest {
  const identity = [randomWord(), randomWord()] as const;
  return { ...NOTHING, identity, generation: 0, lineage: [randomWord()], bytes: new Uint8Array() };
}

export function isFormat1({ bytes }: Manifest): boolean {
  return bytes[MANIFEST_FORMAT.magic.length] === 1;
}

/** The same state, with its file. */
export async function writeManifest(manifest: Manifest): Promise<Manifest> {
  const writer = new FieldWriter();
  const { identity, generation, packedAt, documentCount, documentLength, textLength, recentCount } = manifest;
  const { lineage, tails } = manifest;
  const totals = [...identity, generation, packedAt, documentCount, documentLength, textLength];
  for (const number of totals) writer.number(number);
  writeNode(writer, manifest.documents, DOCUMENT_ROWS);
  writeNode(writer, manifest.segments, SEGMENT_ROWS);
  writeNode(writer, manifest.extents, EXTENT_ROWS);
  writeNode(writer, manifest.recent, RECENT_ROWS);
  for (const number of [recentCount, lineage.length, ...lineage, tails.length]) writer.number(number);
  for (const { last, length, file } of tails) {
    for (const number of [last, length, ...referenceToNumbers(file)]) writer.number(number);
  }
  const fields = concatenate([withTail(writer, manifest.openTail), fieldsOfLedger(manifest.ledger)]);
  return { ...manifest, bytes: await seal(MANIFEST_FORMAT, fields), tag: undefined };
}

function fieldsOfLedger(ledger: Ledger | undefined): Uint8Array {
  const writer = new FieldWriter();
  if (ledger) {
    const { fence, reservedUntil, receipts } = ledger;
    const numbers = receipts.flatMap(({ id, generation }) => [id, generation]);
    for (const number of [fence, reservedUntil, receipts.length, ...numbers]) writer.number(number);
  }
  return writer.finish();
}
