// A chosen file stays on the disk, and a browser refuses to read it once it has changed there.

import type { TextIndex } from 'lzslice';

const COPY_PIECE = 1024 * 1024;

export const isReadable = (file: Blob): Promise<boolean> =>
  file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );

/** The text of an index, as a Blob that the browser keeps and that outlasts this worker. */
export function copyText(index: TextIndex): Promise<Blob> {
  let start = 0;
  const pieces = new ReadableStream<Uint8Array>({
    pull(controller) {
      if (start >= index.length) return controller.close();
      controller.enqueue(index.extract(start, Math.min(index.length, start + COPY_PIECE)));
      start += COPY_PIECE;
    },
  });
  return new Response(pieces).blob().catch(() => {
    throw new Error('The browser has no room for a copy of this file.');
  });
}
