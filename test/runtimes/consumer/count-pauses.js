// Prints, for several builds, how many pauses went by until a timer that was due had aborted it.

import { buildIndex } from 'lzslice';

const text = new Uint8Array(2 ** 24);

async function countPauses() {
  const controller = new AbortController();
  let pauses = 0;
  function onProgress() {
    if (pauses++ === 0) setTimeout(() => controller.abort());
    // After so long a slice, both the timer and a pause are due.
    for (const end = Date.now() + 25; Date.now() < end;);
  }
  return buildIndex(text, { signal: controller.signal, onProgress }).then(
    () => 'finished',
    () => pauses,
  );
}

console.log(JSON.stringify([await countPauses(), await countPauses(), await countPauses(), await countPauses()]));
