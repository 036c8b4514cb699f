// The function `diff`. It takes hold of its arguments, and the work comes by `import()`.

import type { AsyncText } from './api/async-text.js';
import { holding, TextIndex } from './api/text-index.js';
import { onDemand } from './base/on-demand.js';
import type { Bytes } from './base/types.js';
import type { Given } from './diff/texts.js';
import type { Difference, DiffOptions } from './diff/types.js';
import { isBinary, ownBytes } from './input/bytes.js';

const comparing = /* @__PURE__ */ onDemand('diff', () => import('./diff/compare.js'));

function take<T>(value: unknown, use: (given: Given) => Promise<T>): Promise<T> {
  if (value instanceof TextIndex) return holding(value, (block) => use({ block }));
  return use(typeof value === 'string' || isBinary(value) ? { bytes: ownBytes(value) } : { other: value });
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
  return take(a, (first) => take(b, async (second) => (await comparing()).compare(first, second, options)));
}
