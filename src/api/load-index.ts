// `loadIndex`: reads a saved index into a workspace, checks it, and moves it to a heap.

import type { Saved } from '../backends/recipe.js';
import { limitOf, recipeOf } from '../backends/recipes.js';
import { LzsliceError } from '../base/errors.js';
import { SAVED_INDEX_LIMIT } from '../base/limits.js';
import type { LoadOptions, Source } from '../base/types.js';
import { CHECKSUM_BYTES, checkChecksum, corrupt, SAVED_INDEX } from '../format/envelope.js';
import { readHeader, SAVED_HEADER_BYTES, type SavedHeader, savedSize } from '../format/saved-header.js';
import { concatenate } from '../input/bytes.js';
import { closingOnError } from '../input/discard.js';
import { checkOptions, checkTaskOptions } from '../input/options.js';
import { type BareTask, runTask, type Task } from '../task/task.js';
import type { Block, QueryKernels } from '../wasm/block.js';
import { append, type BytesHandle } from '../wasm/bytes.js';
import { checksum } from '../wasm/checksum.js';
import { newIndex, type TextIndex } from './text-index.js';

async function readUpTo(task: BareTask, count: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  await task.read((piece) => pieces.push(piece.slice()), count);
  return concatenate(pieces);
}

/** Memory grows with the bytes that arrive, never with the sizes that the header claims. */
async function readSections(task: Task<QueryKernels>, opening: Uint8Array, header: SavedHeader): Promise<Saved> {
  let crc = checksum(opening);
  let found = opening.length;
  async function readSection(size: number): Promise<BytesHandle> {
    const section = task.machine.exports.bytesOpen(0);
    found += await task.read((piece) => {
      append(task.machine, section, piece);
      crc = checksum(piece, crc);
    }, size);
    return section;
  }
  const structure = await readSection(header.structureBytes);
  task.machine.exports.bytesLeaveRoom(structure);
  const text = await readSection(header.keepsText ? header.length : 0);
  const closing = await readUpTo(task, CHECKSUM_BYTES + 1);
  found += closing.length;
  const expected = savedSize(header);
  if (found < expected) throw corrupt(SAVED_INDEX, `is truncated: expected ${expected} bytes, found ${found}`);
  if (found > expected) throw corrupt(SAVED_INDEX, `should end after ${expected} bytes, but more follow`);
  checkChecksum(SAVED_INDEX, closing, crc);
  return { header, structure, text };
}

async function load(bare: BareTask): Promise<Block> {
  const opening = await readUpTo(bare, SAVED_HEADER_BYTES);
  const header = readHeader(opening);
  const { backend, length, version } = header;
  const recipe = await recipeOf(bare, backend);
  const task = bare.in(recipe.module);
  const saved = await readSections(task, opening, header);
  const invalid = (): LzsliceError => corrupt(SAVED_INDEX, `does not hold a valid ${backend} structure`);
  if (length > limitOf(backend).bytes || version > recipe.savedVersion) throw invalid();
  try {
    return await recipe.load(task, saved);
  } catch (error) {
    throw error instanceof LzsliceError && error.code === 'CORRUPT_DATA' ? invalid() : error;
  }
}

/**
 * Opens what `save` or `saveStream` wrote, in time linear in its size. A damaged or truncated file gets CORRUPT_DATA,
 * and one from a later release UNSUPPORTED_VERSION. The result is a `SuffixIndex` if the saved index was one.
 */
export function loadIndex(saved: Exclude<Source, string>, options?: LoadOptions): Promise<TextIndex> {
  return closingOnError(saved, async () => {
    const { signal } = checkTaskOptions({ signal: checkOptions(options).signal });
    if (typeof saved === 'string') {
      throw new LzsliceError('INVALID_INPUT', 'a saved index must be bytes or a stream of them, found a string');
    }
    return runTask(saved, SAVED_INDEX_LIMIT, { signal }, async (task) => newIndex(await load(task)));
  });
}
