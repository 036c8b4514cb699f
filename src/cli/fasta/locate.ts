// `locate`: the places of a motif, as BED with six columns.

import { locateInBatches } from '../../fasta/locate.js';
import { checkMotif } from '../../fasta/motif.js';
import { withCollection } from '../collection/open.js';
import { causeOf, EXIT, Failure } from '../failure.js';
import { complain } from '../io/messages.js';
import { Output } from '../io/output.js';
import { SMALL_PIECE_BYTES } from '../io/pieces.js';
import type { OutputFlags } from '../options.js';

export interface LocateFlags extends OutputFlags {
  maxMismatch: number;
}

/** Lines are gathered for no longer than this. */
const GATHERING_MS = 100;

export async function printPlaces(where: string, motif: string, flags: LocateFlags): Promise<void> {
  const mismatches = flags.maxMismatch;
  try {
    checkMotif(motif, mismatches);
  } catch (error) {
    throw new Failure(causeOf(error), EXIT.usage);
  }
  const onError = (error: unknown, name: string) => complain(where, `cannot search all of ${name}: ${causeOf(error)}`);
  await withCollection(where, {}, (collection, originals) => {
    async function* lines(): AsyncGenerator<Uint8Array> {
      let [text, due] = ['', Date.now() + GATHERING_MS];
      for await (const places of locateInBatches(collection, motif, { mismatches, onError })) {
        for (const { name, start, end, strand } of places)
          text += `${name}\t${start}\t${end}\t${motif}\t0\t${strand}\n`;
        if (text === '' || (text.length < SMALL_PIECE_BYTES && Date.now() < due)) continue;
        yield Buffer.from(text);
        [text, due] = ['', Date.now() + GATHERING_MS];
      }
      if (text !== '') yield Buffer.from(text);
    }
    return new Output(flags, ...originals).write(lines());
  });
}
