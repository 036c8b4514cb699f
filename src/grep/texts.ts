// The texts that a search goes through, for each kind of thing that can be searched.

import type { AsyncText } from '../api/async-text.js';
import type { TextIndex } from '../api/text-index.js';
import { describe, LzsliceError } from '../base/errors.js';
import { onDemand } from '../base/on-demand.js';
import type { DocumentParts, Parted } from '../collection/read/parts.js';
import { checkOffset, checkRange, refuseOptions } from '../input/options.js';
import { DocumentText, Segments } from './text/document.js';
import { ExtractedText } from './text/extracted.js';
import type { Text } from './text/text.js';
import type { GrepCountOptions, Where } from './types.js';

const indexes = /* @__PURE__ */ onDemand('searching an index', () => import('./text/indexed.js'));

/** The last two are there if a collection is searched. */
export type NamedText = [text: Text, name?: string, document?: DocumentParts];

const NO_SELECTION = { names: undefined, prefix: '' };

function isText(where: unknown): where is AsyncText | TextIndex {
  const { length, extract, lineAt } = Object(where) as Partial<AsyncText>;
  return typeof length === 'number' && typeof extract === 'function' && typeof lineAt === 'function';
}

function checkRangeOfEach({ start = 0, end = Infinity }: GrepCountOptions): { start: number; end: number } {
  const most = Number.MAX_SAFE_INTEGER;
  return end === Infinity ? { start: checkOffset('start', start, 0, most), end } : checkRange(most, start, end);
}

/** They must be searched in turn, and with one scanner. */
export async function textsOf(where: Where, options: GrepCountOptions): Promise<Iterable<NamedText>> {
  const { start, end, signal, onError } = options;
  // A collection may come from another build of the library, so its code is reached through itself.
  const partsOf = (Object(where) as Record<symbol, Parted | undefined>)[Symbol.for('lzslice.parts')];
  const text = isText(where) ? where : undefined;
  if (!text && !partsOf) {
    const expected = 'an index, a pool, a document or a collection';
    throw new LzsliceError('INVALID_INPUT', `expected ${expected} to search, found ${describe(where)}`);
  }
  if (text) refuseOptions(options, NO_SELECTION);
  const range = text ? checkRange(text.length, start, end === Infinity ? undefined : end) : checkRangeOfEach(options);
  if (!partsOf) {
    const isGrammar = 'backend' in where && where.backend === 'grammar' && 'replace' in where;
    if (isGrammar) return [[(await indexes()).textOfIndex(where, range, signal)]];
    return [[new ExtractedText(text as AsyncText | TextIndex, range, signal)]];
  }
  const [documents, segments] = [await partsOf.call(where, options), new Segments()];
  return (function* (): Generator<NamedText> {
    for (const document of documents) {
      const each = new DocumentText(document, range, segments, onError);
      yield text ? [each] : [each, document.name, document];
    }
  })();
}
