// Tells a file's format by its first bytes, so that a message can say what the file is and how to get at its text.

import { COMPRESSED, SAVED_INDEX } from '../format/envelope.js';
import type { Input } from './io/input.js';
import { note } from './io/messages.js';
import { asBuffer } from './io/names.js';

export interface KnownFormat {
  /** Completes "the file is …". */
  what: string;
  /** The command that prints its text. */
  unpack: string;
  /** Of the first bytes in hexadecimal. */
  magic: RegExp;
}

const startsWith = (bytes: readonly number[]): RegExp => new RegExp(`^${Buffer.from(bytes).toString('hex')}`);

export const FORMATS = {
  index: { what: 'a saved index', unpack: 'lzslice extract', magic: startsWith(SAVED_INDEX.magic) },
  compressed: { what: 'compressed by lzslice', unpack: 'lzslice decompress', magic: startsWith(COMPRESSED.magic) },
  zstd: { what: 'compressed by zstd', unpack: 'zstd -dc', magic: /^(28b52ffd|5.2a4d18)/ },
  gzip: { what: 'compressed by gzip', unpack: 'gzip -dc', magic: /^1f8b08/ },
  xz: { what: 'compressed by xz', unpack: 'xz -dc', magic: /^fd377a585a00/ },
  bzip2: { what: 'compressed by bzip2', unpack: 'bzip2 -dc', magic: /^425a683[1-9](314159|177245)/ },
  lz4: { what: 'compressed by lz4', unpack: 'lz4 -dc', magic: /^04224d18/ },
  lzip: { what: 'compressed by lzip', unpack: 'lzip -dc', magic: /^4c5a495001/ },
  lzw: { what: 'compressed by compress', unpack: 'gzip -dc', magic: /^1f9d[89]/ },
  zip: { what: 'a zip archive', unpack: 'unzip -p', magic: /^504b0304/ },
  '7z': { what: 'a 7z archive', unpack: '7z x -so', magic: /^377abcaf271c/ },
} satisfies Record<string, KnownFormat>;

/** Whether `-z` reads it. */
export const isUnpackedByFlag = (format: KnownFormat): boolean => format === FORMATS.gzip || format === FORMATS.zstd;

/** The longest magic. */
export const MAGIC_BYTES = SAVED_INDEX.magic.length;

export function formatOf(opening: Uint8Array): KnownFormat | undefined {
  const hex = asBuffer(opening).toString('hex', 0, MAGIC_BYTES);
  return Object.values(FORMATS).find(({ magic }) => magic.test(hex));
}

/** For an input that is about to be taken for a text. */
export async function noteIfPacked(input: Input): Promise<void> {
  const format = formatOf(await input.opening(MAGIC_BYTES));
  if (!format) return;
  await note(input.name, `is ${format.what}, and is read as it is; for its text, pipe in ${format.unpack}`);
}

/** Whether to load an input as a saved index. `as` is the user's word on that. Otherwise a text is given to `advise`. */
export async function isSavedIndex(
  input: Input,
  as: 'index' | 'plain' | undefined,
  advise = noteIfPacked,
): Promise<boolean> {
  if (as) return as === 'index';
  if (formatOf(await input.opening(MAGIC_BYTES)) === FORMATS.index) return true;
  await advise(input);
  return false;
}
