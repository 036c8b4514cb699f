// Puts a FASTA file together again, from its layout and its records.

import { streamOf } from '../api/stream.js';
import { LzsliceError } from '../base/errors.js';
import type { Collection } from '../collection/collection.js';
import { checkCallback, checkTaskOptions } from '../input/options.js';
import { checksum } from '../wasm/checksum.js';
import { checkCollection, lookUp, quote } from './documents.js';
import { Joiner } from './joiner.js';
import { BYTE_ORDER_MARK, fits, openLayout, readLayout } from './layout.js';
import type { RestoreFastaOptions } from './types.js';

/** The same as `restoreFasta`, without a web stream. */
export async function* restoredPieces(
  collection: Collection,
  file: string,
  given?: RestoreFastaOptions,
): AsyncGenerator<Uint8Array> {
  checkCollection(collection);
  const options = { signal: checkTaskOptions(given).signal };
  const onMissing = checkCallback('onMissing', given?.onMissing);
  const layout = await readLayout(await openLayout(collection, file, options), options);
  let [crc, isWhole] = [0, true];

  async function* join(joiner: Joiner): AsyncGenerator<Uint8Array> {
    yield* joiner.begin(Uint8Array.from(layout.hasByteOrderMark ? BYTE_ORDER_MARK : []), layout.wrapping);
    for (const entry of layout.entries) {
      const { name, header, wrapping, cases, length } = entry;
      const bases = (await lookUp(collection, name, options)) && (await collection.document(name, options));
      if (bases && fits(bases, file, entry)) {
        yield* joiner.begin(header, wrapping);
        yield* joiner.write({ bases, cases }, { start: 0, end: length });
      } else if (onMissing) {
        isWhole = false;
        onMissing(name);
      } else {
        throw new LzsliceError('NOT_FOUND', `the record ${quote(name)} of ${file} has been removed or changed`);
      }
    }
    yield* joiner.flush();
  }

  const joiner = new Joiner(options);
  try {
    for await (const piece of join(joiner)) {
      crc = checksum(piece, crc);
      yield piece;
    }
  } finally {
    joiner.close();
  }
  if (isWhole && crc !== layout.crc) {
    throw new LzsliceError('CORRUPT_DATA', `the records of ${file} do not make up the file that was added`);
  }
}

/** The bytes of a FASTA file as it was added, but unpacked. Every error arrives through the stream. */
export function restoreFasta(
  collection: Collection,
  name: string,
  options?: RestoreFastaOptions,
): ReadableStream<Uint8Array> {
  return streamOf(restoredPieces(collection, name, options));
}
