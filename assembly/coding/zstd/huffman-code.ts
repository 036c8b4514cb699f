// A Huffman code for bytes, of at most 11 bits a code, and its description in a block.

import { Bytes } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { lowBits, MAX_HUFFMAN_BITS } from './format';
import { FseEncoder } from './fse-encoder';
import { Holdings } from './holdings';
import { appendNumber, closeStream, openStream } from './output';

/** What `size` gives when a byte has no code. */
export const UNUSABLE: u32 = 1 << 30;

/** A description's first byte is either the size of its FSE-coded weights, or this plus the count of plain ones. */
const PLAIN_WEIGHTS: u32 = 127;

/** `counts` has 512 entries, and gets the count of each byte in the first 256. */
export function countBytes(counts: Span<u32>, address: usize, size: u32): void {
  memory.fill(counts.address(), 0, 512 * 4);
  // Two tables, so that equal neighbours do not wait for each other.
  const end = address + size;
  for (; address + 1 < end; address += 2) {
    counts[load<u8>(address)]++;
    counts[256 + u32(load<u8>(address, 1))]++;
  }
  if (address < end) counts[load<u8>(address)]++;
  for (let byte: u32 = 0; byte < 256; byte++) counts[byte] += counts[256 + byte];
}

function shellSort(keys: Span<u32>, count: u32): void {
  for (let gap: u32 = 40; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const key = keys[i];
      let j = i;
      for (; j >= gap && keys[j - gap] > key; j -= gap) keys[j] = keys[j - gap];
      keys[j] = key;
    }
  }
}

@unmanaged
export class HuffmanCode {
  /** By byte: its code times 256, plus the code's length. 0 if it has none. */
  private readonly entries: Span<u32>;
  private longest: u32 = 0;
  /** The bytes in use, each plus 256 times its count, ascending. */
  private readonly sorted: Span<u32>;
  /** The tree, leaves first. Each node holds its count, then its parent, then its depth. */
  private readonly nodes: Span<u32>;
  /** By length: the number of codes. */
  private readonly perLength: Span<u32>;

  constructor(held: Holdings) {
    this.entries = held.keep(Span.zeroed<u32>(256));
    this.sorted = held.span<u32>(256);
    this.nodes = held.span<u32>(512);
    this.perLength = held.span<u32>(MAX_HUFFMAN_BITS + 1);
    held.keep(this);
  }

  clear(): void {
    memory.fill(this.entries.address(), 0, 256 * 4);
  }

  /** At least two bytes have a count. */
  fit(counts: Span<u32>): void {
    let used: u32 = 0;
    for (let byte: u32 = 0; byte < 256; byte++) if (counts[byte] > 0) this.sorted[used++] = (counts[byte] << 8) | byte;
    shellSort(this.sorted, used);
    this.countLengths(used);
    this.limitLengths();
    this.assignCodes();
  }

  /** The bytes that the codes take for these counts. */
  size(counts: Span<u32>): u32 {
    let bits: u32 = 0;
    for (let byte: u32 = 0; byte < 256; byte++) {
      if (counts[byte] > 0 && this.entries[byte] === 0) return UNUSABLE;
      bits += counts[byte] * (this.entries[byte] & 255);
    }
    return (bits + 7) >> 3;
  }

  /** Appends the weights of all bytes below the last one in use. Fails if they fit neither of their two forms. */
  describe(output: Bytes, fse: FseEncoder): bool {
    let count: u32 = 255;
    while (this.entries[count] === 0) count--;
    const start = output.size;
    const plainSize = count <= 255 - PLAIN_WEIGHTS ? (count + 1) >> 1 : PLAIN_WEIGHTS + 1;
    if (count >= 2) {
      output.extend(1);
      this.encodeWeights(output, fse, count);
      const size = output.size - start - 1;
      store<u8>(output.address + start, size);
      if (size < plainSize) return true;
      output.size = start;
    }
    if (plainSize > PLAIN_WEIGHTS) return false;
    appendNumber(output, PLAIN_WEIGHTS + count, 1);
    for (let byte: u32 = 0; byte < count; byte += 2) {
      appendNumber(output, (this.weight(byte) << 4) | (byte + 1 < count ? this.weight(byte + 1) : 0), 1);
    }
    return true;
  }

  appendStream(output: Bytes, bytes: usize, count: u32): void {
    const entries = this.entries;
    let address = openStream(output, count + (count >> 1) + 8);
    let bits: u64 = 0;
    let filled: u32 = 0;
    let next = bytes + count;
    for (; next - bytes >= 4; next -= 4) {
      // Joining codes in pairs first keeps the chain of dependent shifts short.
      const a = entries[load<u8>(next - 4, 3)];
      const b = entries[load<u8>(next - 4, 2)];
      const c = entries[load<u8>(next - 4, 1)];
      const d = entries[load<u8>(next - 4)];
      const low = (a >> 8) | ((b >> 8) << a);
      const high = (c >> 8) | ((d >> 8) << c);
      bits |= (u64(low) | (u64(high) << (a + b))) << filled;
      filled += (a + b + c + d) & 255;
      store<u64>(address, bits);
      address += filled >> 3;
      bits >>= filled & ~7;
      filled &= 7;
    }
    while (next > bytes) {
      const entry = entries[load<u8>(--next)];
      bits |= u64(entry >> 8) << filled;
      filled += entry & 255;
    }
    closeStream(output, address, bits, filled);
  }

  /** Huffman's algorithm with two queues, the sorted leaves and the inner nodes. Deep leaves count as 11 bits long. */
  private countLengths(used: u32): void {
    const nodes = this.nodes;
    const root: u32 = 2 * used - 2;
    for (let i: u32 = 0; i < used; i++) nodes[i] = this.sorted[i] >> 8;
    for (let parent = used, leaf: u32 = 0, inner = used; parent <= root; parent++) {
      let sum: u32 = 0;
      for (let side = 0; side < 2; side++) {
        const child = leaf < used && (inner === parent || nodes[leaf] <= nodes[inner]) ? leaf++ : inner++;
        sum += nodes[child];
        nodes[child] = parent;
      }
      nodes[parent] = sum;
    }
    memory.fill(this.perLength.address(), 0, 4 * (MAX_HUFFMAN_BITS + 1));
    nodes[root] = 0;
    for (let node = root; node-- > 0;) {
      nodes[node] = nodes[nodes[node]] + 1;
      if (node < used) this.perLength[min(nodes[node], MAX_HUFFMAN_BITS)]++;
    }
  }

  /** Restores Kraft's equality. Each round makes one of the longest codes the sibling of the next longest. */
  private limitLengths(): void {
    const perLength = this.perLength;
    let excess: i32 = -(1 << MAX_HUFFMAN_BITS);
    for (let length: u32 = 1; length <= MAX_HUFFMAN_BITS; length++) {
      excess += perLength[length] << (MAX_HUFFMAN_BITS - length);
    }
    for (; excess > 0; excess--) {
      let length = MAX_HUFFMAN_BITS - 1;
      while (perLength[length] === 0) length--;
      perLength[MAX_HUFFMAN_BITS]--;
      perLength[length]--;
      perLength[length + 1] += 2;
    }
  }

  /** The rarest bytes get the longest codes, and those get the lowest values. */
  private assignCodes(): void {
    const nextCodes = this.perLength;
    this.clear();
    this.longest = 0;
    for (let length = MAX_HUFFMAN_BITS, rank: u32 = 0, code: u32 = 0; length > 0; length--) {
      const count = this.perLength[length];
      if (count > 0) this.longest = max(this.longest, length);
      for (let i: u32 = 0; i < count; i++) this.entries[this.sorted[rank++] & 255] = length;
      nextCodes[length] = code;
      code = (code + count) >> 1;
    }
    for (let byte: u32 = 0; byte < 256; byte++) {
      const length = this.entries[byte];
      if (length === 0) continue;
      this.entries[byte] = (nextCodes[length] << 8) | length;
      nextCodes[length]++;
    }
  }

  /** 1 for the longest codes, one more for each bit less, and 0 for no code. */
  private weight(byte: u32): u32 {
    return this.entries[byte] === 0 ? 0 : this.longest + 1 - (this.entries[byte] & 255);
  }

  /** Two states take turns. The decoder stops when one runs out of bits, so no weight may own every state. */
  private encodeWeights(output: Bytes, fse: FseEncoder, count: u32): void {
    for (let byte: u32 = 0; byte < count; byte++) fse.counts[this.weight(byte)]++;
    const allEqual = fse.counts[this.weight(0)] === count;
    if (allEqual) fse.counts[this.weight(0) ^ 1] = 1;
    fse.describe(output, count + u32(allEqual));
    let address = openStream(output, count + 8);
    let bits: u64 = 0;
    let filled: u32 = 0;
    let state = fse.firstState(this.weight(count - 1));
    let other = fse.firstState(this.weight(count - 2));
    for (let byte = count - 2; byte-- > 0;) {
      const weight = this.weight(byte);
      const shift = fse.bitsToWrite(state, weight);
      bits |= u64(lowBits(state, shift)) << filled;
      filled += shift;
      const next = fse.nextState(state >> shift, weight);
      state = other;
      other = next;
      if (filled < 8) continue;
      store<u8>(address++, bits);
      bits >>= 8;
      filled -= 8;
    }
    bits |= u64(lowBits(state, fse.log) | (lowBits(other, fse.log) << fse.log)) << filled;
    closeStream(output, address, bits, filled + 2 * fse.log);
  }
}
