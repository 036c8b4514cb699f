// Finds places in plain bytes at which two texts may agree. Each takes linear time, and its caller checks the places.

import { pushMark } from '../../backends/grammar/marks';
import { leafPrint } from '../../backends/grammar/store/prints';
import { hash } from '../../base/bits';
import { Bytes } from '../../base/memory/list';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';

/**
 * Marks for chunks of about `grain` bytes. A chunk ends at the least hash within its reach, so equal stretches soon come
 * to be cut alike. Unless the text `isWhole`, the marks stop up to two grains before its end.
 */
export function markChunks(text: Bytes, grain: u32, isWhole: bool): Bytes {
  const marks = new Bytes(0);
  const end = text.address + text.size;
  let start = text.address;
  while (end - start >= 2 * grain) {
    countSteps(grain);
    let cut = start + grain / 2;
    let least = u32.MAX_VALUE;
    for (let at = cut, last = cut + grain; at < last; at++) {
      const hashed = hash(load<u64>(at));
      if (hashed >= least) continue;
      least = hashed;
      cut = at;
    }
    pushMark(marks, leafPrint(start, u32(cut - start)), u32(cut - start));
    start = cut;
  }
  if (isWhole && start < end) pushMark(marks, leafPrint(start, u32(end - start)), u32(end - start));
  return marks;
}

/** Where `probe` occurs nearest to the middle of `window`, or -1. The window is at least as long. */
export function findNearest(probe: Bytes, window: Bytes): i32 {
  const middle = i32(window.size - probe.size) / 2;
  for (let shift = 0; shift <= middle; shift = shift > 0 ? -shift : 1 - shift) {
    if (commonPrefix(probe.address, window.address + middle + shift, probe.size) === probe.size) return middle + shift;
  }
  return -1;
}
