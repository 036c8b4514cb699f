// Factors back to bytes, from bits or from arrays of parts, in O(length) time. Neither input is trusted.

import { ensure } from '../host';
import { allocate } from '../memory/arena';
import { Span } from '../memory/span';
import { Scheme } from '../parse/scheme';
import { BitReader } from './bit-stream';

// The output follows the 256 byte values, and a table holds the address where each symbol starts: the bytes, then the
// factors. Every part is then a copy from between two entries of the table.

function openTable(length: u32, maxFactors: u32): Span<usize> {
  const starts = Span.allocate<usize>(u64(maxFactors) + 257);
  const bytes = allocate(u64(length) + 256);
  for (let value: u32 = 0; value <= 256; value++) {
    store<u8>(bytes + value, u8(value));
    starts[value] = bytes + value;
  }
  return starts;
}

/** Copies [from, to) to `target`, which lies after it, and returns the address after the copy. */
function append(target: usize, end: usize, from: usize, to: usize): usize {
  const count = to - from;
  ensure(count <= end - target);
  if (count <= 32) {
    const high = v128.load(from, 16);
    v128.store(target, v128.load(from));
    v128.store(target, high, 16);
  } else memory.copy(target, from, count);
  return target + count;
}

/** Returns the address of the `length` bytes. */
export function decodeBits(payload: usize, payloadBytes: u32, scheme: Scheme, length: u32): usize {
  // Every factor but the last takes at least eight bits.
  const starts = openTable(length, min(payloadBytes + 2, length));
  const reader = new BitReader(payload, payloadBytes);
  const end = starts[256] + length;
  for (let earlier: u32 = 0, target = starts[256]; target < end; earlier++) {
    if (scheme === Scheme.Lzmw) {
      const symbol = reader.choose(255 + max<u32>(earlier, 1));
      target = inline.always(append(target, end, starts[symbol], starts[symbol + 1 + u32(symbol >= 256)]));
    } else {
      const classic = scheme === Scheme.LzdClassic;
      const left = classic ? reader.choose(256 + earlier) : reader.choose(1 + earlier) + 255;
      target = inline.always(append(target, end, starts[left], starts[left + u32(classic || left > 255)]));
      if (target < end || scheme === Scheme.Lz78) {
        const right = reader.choose(scheme === Scheme.Lz78 ? 256 : 256 + earlier);
        target = inline.always(append(target, end, starts[right], starts[right + 1]));
      }
    }
    reader.checkBounds();
    starts[257 + earlier] = target;
  }
  reader.checkEnd();
  return starts[256];
}

/** `parts` holds every `left`, then every `right`. Returns the address of the `length` bytes. */
export function decodeParts(parts: Span<i32>, count: u32, length: u32): usize {
  const starts = openTable(length, count);
  const end = starts[256] + length;
  let target = starts[256];
  for (let earlier: u32 = 0; earlier < count; earlier++) {
    for (let side: u32 = 0; side < 2; side++) {
      const part = parts[side * count + earlier];
      ensure(part >= -256 && part <= i32(earlier));
      const symbol = part < 0 ? -1 - part : part + 255;
      target = append(target, end, starts[symbol], starts[symbol + i32(part !== 0)]);
    }
    starts[257 + earlier] = target;
  }
  ensure(target === end);
  return starts[256];
}
