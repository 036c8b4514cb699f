// Sorts a node's in-edges by `end`, in time linear in their number and the node's width.

import { Records, Span } from '../memory/span';
import { InEdge, Node } from './layout';

const INSERTION_SORT_LIMIT: u32 = 24;

export function sortEdges(node: Node): void {
  if (node.degree <= INSERTION_SORT_LIMIT) sortByInsertion(node.edges, node.degree);
  else sortByBitmap(node.edges, node.degree);
}

function copyEdge(target: InEdge, source: InEdge): void {
  target.set(source.end, source.leavesBefore, source.lastByte);
  target.parent = source.parent;
}

function sortByInsertion(edges: Records<InEdge>, count: u32): void {
  for (let i: u32 = 1; i < count; i++) {
    const end = edges[i].end;
    const leavesBefore = edges[i].leavesBefore;
    const lastByte = edges[i].lastByte;
    const parent = edges[i].parent;
    let slot = i;
    for (; slot > 0 && edges[slot - 1].end > end; slot--) copyEdge(edges[slot], edges[slot - 1]);
    edges[slot].set(end, leavesBefore, lastByte);
    edges[slot].parent = parent;
  }
}

/** The keys are distinct, so a key's place is the number of bits set before its own. */
function sortByBitmap(edges: Records<InEdge>, count: u32): void {
  let greatest: u32 = 0;
  for (let i: u32 = 0; i < count; i++) greatest = max(greatest, edges[i].end);
  // Each word holds 32 bits of the bitmap, and above them the number of bits set in the words before.
  const wordCount = greatest / 32 + 1;
  const words = Span.zeroed<u64>(wordCount);
  for (let i: u32 = 0; i < count; i++) words[edges[i].end / 32] |= u64(1) << (edges[i].end % 32);
  for (let i: u32 = 0, before: u64 = 0; i < wordCount; i++) {
    const bits = words[i];
    words[i] = bits | (before << 32);
    before += popcnt(bits);
  }
  const unsorted = Records.allocate<InEdge>(count);
  memory.copy(unsorted.address(), edges.address(), count * offsetof<InEdge>());
  for (let i: u32 = 0; i < count; i++) {
    const key = unsorted[i].end;
    const word = words[key / 32];
    copyEdge(edges[u32(word >> 32) + popcnt(u32(word) & ((1 << (key % 32)) - 1))], unsorted[i]);
  }
  unsorted.release();
  words.release();
}
