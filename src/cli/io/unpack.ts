// `-z`: an input that may be packed, as the text that it holds.

import { isPacked, unpacked } from '../../unpack/unpack.js';
import { MAGIC_BYTES } from '../formats.js';
import type { Input } from './input.js';

/** A plain file stays as it is. `read` gives the packed bytes. */
export async function unpackedInput(input: Input, read: (input: Input) => AsyncIterable<Uint8Array>): Promise<Input> {
  if (input.size !== undefined && !isPacked(await input.opening(MAGIC_BYTES))) return input;
  return input.convertedTo(unpacked(read(input)));
}

/** As gunzip names its output. */
export async function unpackedName(name: string, input: Input): Promise<string> {
  if (!isPacked(await input.opening(MAGIC_BYTES))) return name;
  return name.replace(/(?<=[^/])\.(?:gz|bgz|zst|(tgz|tzst))$/i, (_, tar) => (tar ? '.tar' : ''));
}
