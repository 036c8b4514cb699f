// Inputs whose exact bytes are not the text that their user has in mind, and the note that says so.

import { formatOf, isUnpackedByFlag, MAGIC_BYTES } from './formats.js';
import type { Input } from './io/input.js';
import { note } from './io/messages.js';
import { asBuffer } from './io/names.js';
import { formatCount } from './render/numbers.js';

/** So many first bytes are enough to tell. */
export const OPENING_BYTES = 4096;

const FASTA = /^(?:\xef\xbb\xbf)?\s*>/;

/** A header, and two lines of nothing but residues. */
const WRAPPED_RECORD = />.*\r?\n[a-z*-]{4,}\r?\n[a-z*-]+$/im;

/** The encoding's name for iconv, by a byte-order mark or by eight characters of ASCII. */
export function utf16Of(opening: Uint8Array): string | undefined {
  const text = asBuffer(opening).toString('latin1', 0, 16);
  if (/^(\xff\xfe|\xfe\xff)(?!\0\0)/.test(text)) return 'UTF-16';
  if (/^([\t-~]\0){8}/.test(text)) return 'UTF-16LE';
  return /^(\0[\t-~]){8}/.test(text) ? 'UTF-16BE' : undefined;
}

/** It completes "the file is …", with the cause and the remedy. */
export function caveatOf(opening: Uint8Array): string | undefined {
  const [format, encoding] = [formatOf(opening), utf16Of(opening)];
  if (format) {
    const remedy = isUnpackedByFlag(format) ? 'use -z' : `pipe in ${format.unpack}`;
    return `${format.what}, and is read as it is; for its text, ${remedy}`;
  }
  if (encoding) return `UTF-16, in which a search finds no word; for UTF-8, pipe in iconv -f ${encoding} -t UTF-8`;
  const text = asBuffer(opening).toString('latin1', 0, OPENING_BYTES);
  if (!FASTA.test(text) || !WRAPPED_RECORD.test(text)) return undefined;
  return 'wrapped FASTA, in which a search misses what crosses a line end; use lzslice add --fasta, and then locate';
}

/** The first bytes of an input. It waits for no more than a magic, since a pipe may be slow. */
export async function openingOf(input: Input): Promise<Uint8Array> {
  await input.opening(MAGIC_BYTES);
  return input.glimpse(OPENING_BYTES);
}

/** Gives one note for each cause, however many texts have it. */
export class Caveats {
  readonly #seen = new Map<string, { name: string; others: number; isTold: boolean }>();

  /** For a text that starts with these bytes. */
  see(name: string, opening: Uint8Array): this {
    const caveat = caveatOf(opening);
    const first = caveat && this.#seen.get(caveat);
    if (first) first.others++;
    else if (caveat) this.#seen.set(caveat, { name, others: 0, isTold: false });
    return this;
  }

  async tell(): Promise<void> {
    for (const [caveat, first] of this.#seen) {
      if (first.isTold) continue;
      first.isTold = true;
      await note(
        first.name,
        `${first.others > 0 ? `(like ${formatCount(first.others, 'other file')}) ` : ''}is ${caveat}`,
      );
    }
  }
}

export async function noteCaveat(input: Input): Promise<void> {
  await new Caveats().see(input.name, await openingOf(input)).tell();
}
