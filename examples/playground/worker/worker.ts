// The Web Worker: it builds one index and answers the page's queries. Every call into lzslice happens on this thread.

import { buildIndex, LzsliceError, type Progress, type TextIndex } from 'lzslice';
import type { Call, Methods, Reply } from '../protocol.js';
import { Listing } from './listing.js';

let index: TextIndex;
/** The last range asked for, kept so that turning a page does not factorize it again. */
let listing: Listing | undefined;

const reply = (message: Reply): void => postMessage(message);

const methods: Methods = {
  async build({ file, backend }) {
    const onProgress = (progress: Progress): void => reply({ progress });
    index = await buildIndex(file, { backend, onProgress });
    return { byteLength: index.byteLength };
  },
  profile: (options) => index.profile(options),
  factors({ page, ...query }) {
    if (!listing?.answers(query)) listing = new Listing(index, query);
    return listing.page(page);
  },
  compress: ({ start, end, scheme }) => new Blob([index.compress(start, end, { scheme }).slice()]),
};

addEventListener('message', async ({ data: { id, name, argument } }: MessageEvent<Call>) => {
  try {
    reply({ id, result: await methods[name](argument as never) });
  } catch (error) {
    // An error loses its `code` on the way to another thread, so it travels as text.
    reply({ id, error: error instanceof LzsliceError ? `${error.code}: ${error.message}` : String(error) });
  }
});
