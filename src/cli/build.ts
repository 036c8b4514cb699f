// Builds or loads the index of an input, with a progress bar.

import { limitOf } from '../backends/recipes.js';
import { checkLimit, GRAMMAR_LIMIT, PLAIN_TEXT_LIMIT, SAVED_INDEX_LIMIT } from '../base/limits.js';
import { readHeader, SAVED_HEADER_BYTES, type SavedHeader } from '../format/saved-header.js';
import { type BuildOptions, buildIndex, loadIndex, type TextIndex } from '../index.js';
import { Failure } from './failure.js';
import { FORMATS, formatOf, MAGIC_BYTES } from './formats.js';
import type { Input } from './io/input.js';
import { tracked, withProgress } from './io/progress.js';
import { readToStore } from './io/steady.js';

export function buildFrom(input: Input, { backend = 'auto', keepText }: BuildOptions): Promise<TextIndex> {
  // The library sees only a stream, and would read up to the limit before it refused.
  checkLimit(input.size ?? 0, backend === 'auto' ? GRAMMAR_LIMIT : limitOf(backend));
  if (keepText === true) checkLimit(input.size ?? 0, PLAIN_TEXT_LIMIT);
  return withProgress((onProgress) => buildIndex(readToStore(input), { backend, keepText, onProgress }), input.size);
}

/** Lets a command refuse what it can before the index is loaded. */
export async function headerOf(input: Input): Promise<SavedHeader> {
  return readHeader(await input.opening(SAVED_HEADER_BYTES));
}

/** For a command that takes nothing else. */
export async function expectSavedIndex(input: Input): Promise<SavedHeader> {
  input.refuseTerminal('a saved index');
  const format = formatOf(await input.opening(MAGIC_BYTES));
  if (format === FORMATS.index) return headerOf(input);
  const advice = format ? `it is ${format.what}, which ${format.unpack} reads` : 'lzslice index makes one';
  throw new Failure(`${input.name}: is not a saved index; ${advice}`);
}

export function loadFrom(input: Input): Promise<TextIndex> {
  checkLimit(input.size ?? 0, SAVED_INDEX_LIMIT);
  return withProgress((report) => loadIndex(tracked(input.read(), 'loading', report)), input.size);
}
