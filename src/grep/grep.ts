// The two public functions.

import { throwIfAborted } from '../task/abort.js';
import { checkRequest } from './request.js';
import { Search } from './search.js';
import { textsOf } from './texts.js';
import type { GrepCountOptions, GrepLine, GrepOptions, Patterns, Where } from './types.js';

/** The lines that match, in order and as they are found. Every error arrives through the iterator. */
export function grep(where: Where, patterns: Patterns, options?: GrepOptions): AsyncIterableIterator<GrepLine> {
  // The arguments are read now, since the caller may change them before the first line is asked for.
  const checked = (async () => checkRequest(patterns, options))();
  checked.catch(() => {});
  async function* lines(): AsyncGenerator<GrepLine> {
    const { query, options, ...wanted } = await checked;
    throwIfAborted(options.signal);
    const texts = await textsOf(where, options);
    const search = new Search(query, options.signal);
    try {
      for (const [text, name] of texts) {
        for await (const batch of search.lines(text, { ...wanted })) {
          for (const line of batch) {
            throwIfAborted(options.signal);
            wanted.limit -= Number(line.matches);
            line.bytes = line.bytes.slice();
            yield name === undefined ? line : { name, ...line };
          }
        }
        if (wanted.limit === 0) return;
      }
    } finally {
      search.close();
    }
  }
  return lines();
}

/** The number of lines that `grep` would select. */
export async function grepCount(where: Where, patterns: Patterns, options?: GrepCountOptions): Promise<number> {
  const { query, limit, options: checked } = checkRequest(patterns, options);
  throwIfAborted(checked.signal);
  const texts = await textsOf(where, checked);
  const search = new Search(query, checked.signal);
  let count = 0;
  try {
    for (const [text] of texts) {
      count += await search.count(text, limit - count);
      if (count === limit) break;
    }
    return count;
  } finally {
    search.close();
  }
}
