// The text of an index with the grammar backend. It comes by `import()`, so that a search of a collection loads none of
// the code for indexes.

import { blockOf, holding, TextIndex } from '../../api/text-index.js';
import type { Range } from '../../base/types.js';
import { asVersion } from '../../grammar/version.js';
import type { Scanner } from '../scanner.js';
import { ExtractedText } from './extracted.js';
import { type GrammarWalk, isWorthCopying, openGrammarWalk } from './grammar-walk.js';
import { END, type Stop, type Text } from './text.js';

class GrammarText extends ExtractedText {
  readonly #index: TextIndex;
  readonly #signal: AbortSignal | undefined;
  #walk: GrammarWalk | undefined;

  constructor(index: TextIndex, range: Range, signal: AbortSignal | undefined) {
    super(index, range, signal);
    this.#index = index;
    this.#signal = signal;
  }

  override async advance(scanner: Scanner): Promise<Stop | undefined> {
    this.#walk ??= await holding(this.#index, (block) => {
      const version = asVersion(block, 'searched by its symbols');
      return openGrammarWalk(scanner, version, this.#signal, () => version.store.moves);
    });
    this.#walk(scanner.position, this.end);
    return scanner.position === this.end ? END : undefined;
  }
}

/** An index from another copy of the library is read as any other text. */
export function textOfIndex(index: TextIndex, range: Range, signal: AbortSignal | undefined): Text {
  const length = range.end - range.start;
  const isOwn = index instanceof TextIndex && index.backend === 'grammar';
  const bySymbols = isOwn && length > 0 && isWorthCopying(asVersion(blockOf(index), 'searched by its symbols'), length);
  return new (bySymbols ? GrammarText : ExtractedText)(index, range, signal);
}
