// A worker's end of the messages.

import { LzsliceError, type Progress } from 'lzslice';
import type { Call, Callable, Reply } from '../protocol.js';

const reply = (message: Reply): void => postMessage(message);

export const onProgress = (progress: Progress): void => reply({ progress });

/** An error loses its `code` on the way to another thread, so it travels as text. */
function describe(error: unknown): string {
  if (error instanceof LzsliceError) return `${error.code}: ${error.message}`;
  return error instanceof Error ? error.message : String(error);
}

/** Answers the page's calls. `inOrder`, they run one at a time, so that each sees the edits that were sent before it. */
export function serve<Methods extends Callable<Methods>>(methods: Methods, { inOrder = true } = {}): void {
  async function answer({ id, name, argument }: Call<Methods>): Promise<void> {
    try {
      reply({ id, result: await methods[name](argument as never) });
    } catch (error) {
      reply({ id, error: describe(error) });
    }
  }
  let answered = Promise.resolve();
  addEventListener('message', ({ data }: MessageEvent<Call<Methods>>) => {
    answered = inOrder ? answered.then(() => answer(data)) : answer(data);
  });
}
