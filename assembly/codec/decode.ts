// Factors back to bytes, from bits or from arrays of parts. Neither input is trusted.

import { ensure } from '../host';
import { Span } from '../memory/span';
import { Scheme } from '../parse/scheme';
import { BitReader } from './bit-stream';
import { Expander } from './expander';

/** Returns the address of the `length` bytes. */
export function decodeBits(payload: usize, payloadBytes: u32, scheme: Scheme, length: u32): usize {
  // Every factor but the last takes at least eight bits.
  const output = new Expander(length, min(payloadBytes + 2, length));
  const reader = new BitReader(payload, payloadBytes);
  // Only in the last byte can the data end, and only there is it worth asking the output.
  for (let earlier: u32 = 0; !(reader.isInLastByte && output.isFull()); earlier++) {
    if (scheme === Scheme.Lzmw) {
      const symbol = reader.choose(255 + max<u32>(earlier, 1));
      output.append(symbol, 1 + u32(symbol >= 256));
      output.append(0, 0);
    } else {
      // Where the bytes are not among the choices, choice 0 is the empty part.
      const skipped: u32 = scheme === Scheme.LzdClassic ? 0 : 255;
      const left = reader.choose(256 - skipped + earlier);
      const hasLeft = u32(left > 0) | u32(skipped === 0);
      output.append(left + skipped, hasLeft);
      if (scheme === Scheme.Lz78) output.append(reader.read(8), 1);
      else if (reader.isInLastByte && hasLeft) {
        output.append(0, 0);
        break;
      } else output.append(reader.choose(256 + earlier), 1);
    }
    reader.checkBounds();
  }
  reader.checkEnd();
  return output.finish();
}

/** `parts` holds every `left`, then every `right`. Returns the address of the `length` bytes. */
export function decodeParts(parts: Span<i32>, count: u32, length: u32): usize {
  const output = new Expander(length, count);
  for (let earlier: u32 = 0; earlier < count; earlier++) {
    for (let side: u32 = 0; side < 2; side++) {
      const part = parts[side * count + earlier];
      ensure(part >= -256 && part <= i32(earlier));
      output.append(part < 0 ? -1 - part : part + 255, u32(part !== 0));
    }
  }
  return output.finish();
}
