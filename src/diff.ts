// The function `diff`. It checks its arguments and takes hold of them, and the work comes by `import()`.

import type { AsyncText } from './api/async-text.js';
import { holding, TextIndex } from './api/text-index.js';
import { onDemand } from './base/on-demand.js';
import type { Bytes } from './base/types.js';
import type { Text } from './diff/request.js';
import type { Difference, DiffOptions } from './diff/types.js';
import { isBinary, notBytes, ownBytes } from './input/bytes.js';
import { checkChoice, checkTaskOptions, refuseOptions } from './input/options.js';
import { commonBytes, commonInStore, inOneStore, nextPieces, pieceOf } from './search/common.js';
import { findLineStart } from './search/counts.js';
import { pauseIfDue } from './task/pause.js';
import { runInTurn } from './task/task.js';

const comparing = /* @__PURE__ */ onDemand('diff', () => import('./diff/compare.js'));

/** An index from another copy of the library is read as a pool is. */
function take<T>(name: string, value: unknown, use: (text: Text) => Promise<T>): Promise<T> {
  if (value instanceof TextIndex) {
    return holding(value, (block) =>
      use({ source: block, length: block.length, read: (range) => pieceOf(block, range) }),
    );
  }
  if (typeof value === 'string' || isBinary(value)) {
    const bytes = ownBytes(value);
    return use({
      source: bytes,
      length: bytes.length,
      read:
        ({ start, end }) =>
        () =>
          bytes.subarray(start, end),
    });
  }
  const source = Object(value) as AsyncText;
  const { length } = source;
  if (typeof length !== 'number' || typeof source.extract !== 'function') {
    throw notBytes(name, 'a string, a buffer, a view, an index, a pool or a document', value);
  }
  return use({
    source,
    length,
    read: ({ start, end }, signal) =>
      Promise.resolve(source.extract(start, end, { signal })).then((bytes) => () => bytes),
  });
}

/**
 * Where two texts differ, as ascending ranges of bytes. Replacing each `before` of `a` by that `after` of `b` gives `b`.
 * Where the two share a grammar, the time follows the differences and not the length.
 */
export async function diff(
  a: Bytes | TextIndex | AsyncText,
  b: Bytes | TextIndex | AsyncText,
  options?: DiffOptions,
): Promise<Difference[]> {
  const { signal } = checkTaskOptions(options);
  const unit = checkChoice('unit', options?.unit, ['line', 'byte'] as const, 'line');
  refuseOptions(options, { start: 0, end: undefined, ignoreCase: false, ignoreWhitespace: false });
  return take('a', a, (first) =>
    take('b', b, async (second) => {
      const library = { commonBytes, commonInStore, nextPieces, findLineStart, pauseIfDue, runInTurn };
      const versions = inOneStore(first.source, second.source);
      return (await comparing()).compare({ a: first, b: second, versions, unit, signal, library });
    }),
  );
}
