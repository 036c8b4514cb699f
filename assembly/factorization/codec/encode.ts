// Factors to bits, in O(z) time and without the text.
// docs/internals/formats.md specifies the code; decode.ts is the inverse.

import { Bytes } from '../../base/memory/list';
import { unset } from '../../base/memory/span';
import { BitWriter } from '../../coding/bit-stream';
import { Factors } from '../factors';
import { entriesAfter, isOneChoice, Scheme } from '../scheme';

/** Bytes count from 0, and factors from 256. */
function symbolOf(part: i32): u32 {
  return select(part + 255, -1 - part, part > 0);
}

/** About two milliseconds. */
const SLICE: u32 = 1 << 17;

@unmanaged
class Encoder {
  /** The factors that are written. */
  done: u32 = 0;

  constructor(
    readonly factors: Factors,
    readonly bytes: Bytes,
    readonly writer: BitWriter,
  ) {}
}

export function encodeOpen(factors: Factors): Encoder {
  const bytes = new Bytes(u64(factors.count) * 6 + 8);
  return new Encoder(factors, bytes, new BitWriter(bytes));
}

/** Runs a slice. Returns the bits after the last one, and until then 0. */
export function encodeSome(encoder: Encoder): Bytes {
  const factors = encoder.factors;
  const writer = encoder.writer;
  const scheme = factors.scheme;
  const end = min(factors.count, encoder.done + SLICE);
  for (let earlier = encoder.done; earlier < end; earlier++) {
    const left = factors.left[earlier];
    const right = factors.right[earlier];
    if (isOneChoice(scheme)) {
      writer.choose(symbolOf(left > 0 ? left : right), 256 + entriesAfter(scheme, earlier));
      continue;
    }
    if (scheme === Scheme.LzdClassic) writer.choose(symbolOf(left), 256 + earlier);
    else writer.choose(left, 1 + earlier);
    if (right !== 0) writer.choose(symbolOf(right), scheme === Scheme.Lz78 ? 256 : 256 + earlier);
  }
  encoder.done = end;
  if (end < factors.count) return unset<Bytes>();
  writer.finish();
  return encoder.bytes;
}
