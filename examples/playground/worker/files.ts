// A chosen file stays on the disk, and a browser refuses to read it once it has changed there.

import type { TextIndex } from 'lzslice';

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
  return new Response(index.stream()).blob().catch(() => {
    throw new Error('The browser has no room for a copy of this file.');
  });
}
