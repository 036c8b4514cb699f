// Factors back to bytes, from bits or from arrays of parts. Neither input is trusted.

import { ensure } from '../../base/host';
import { Span } from '../../base/memory/span';
import { BitReader, codeLength, codeValue } from '../../coding/bit-stream';
import { entriesAfter, isOneChoice, Scheme } from '../scheme';
import { BATCH, Expander } from './expander';

/** With fewer factors before it, both choices of a factor fit in 56 bits. */
const ONE_LOAD_FACTORS: u32 = (1 << 28) - 256;

/** Where the bytes are not among the first choice's values, value 0 is the empty part. */
function skippedSymbols(scheme: Scheme): u32 {
  return scheme === Scheme.LzdClassic ? 0 : 255;
}

@unmanaged
export class BitsDecoder {
  private readonly reader: BitReader;
  private readonly output: Expander;
  /** The factors that have been read. */
  private earlier: u32 = 0;
  private hasReadAll: bool = false;

  constructor(
    payload: usize,
    payloadBytes: u32,
    private readonly scheme: Scheme,
    length: u32,
  ) {
    this.reader = new BitReader(payload, payloadBytes);
    // Every factor but the last takes at least eight bits.
    this.output = new Expander(length, min(payloadBytes + 2, length), scheme === Scheme.Lzw ? 1 : u32.MAX_VALUE);
  }

  /** Runs a slice. Returns the address of the text after the last one, and until then 0. */
  advance(): usize {
    const output = this.output;
    for (const stop = output.sliceEnd; output.write(stop);) {
      if (this.hasReadAll) {
        this.reader.checkEnd();
        return output.finish();
      }
      const isEndFar = this.reader.bitsLeft > 32 * BATCH && this.earlier + BATCH < ONE_LOAD_FACTORS;
      const count = isEndFar && !isOneChoice(this.scheme) ? this.readQuickly() : this.readCarefully();
      this.earlier += count / 2;
      output.lookUp(count);
    }
    return 0;
  }

  /** The fast path of the schemes with two choices: a whole batch, with one load for a factor. */
  private readQuickly(): u32 {
    const reader = this.reader;
    const parts = this.output.parts;
    const isLz78 = this.scheme === Scheme.Lz78;
    const skipped = skippedSymbols(this.scheme);
    let position = reader.position;
    for (let i: u32 = 0, earlier = this.earlier; i < BATCH; i += 2, earlier++) {
      const lefts = 256 - skipped + earlier;
      const rights = 256 + select<u32>(0, earlier, isLz78);
      const word = reader.bitsAt(position);
      const left = inline.always(codeValue(u32(word), lefts));
      const leftBits = inline.always(codeLength(u32(word), lefts));
      const rest = u32(word >> leftBits);
      position += leftBits + inline.always(codeLength(rest, rights));
      parts[i].set(left + skipped, u32(left > 0) | u32(skipped === 0));
      parts[i + 1].set(inline.always(codeValue(rest, rights)), 1);
    }
    reader.position = position;
    return BATCH;
  }

  /** Returns the number of parts in the batch. */
  private readCarefully(): u32 {
    const reader = this.reader;
    const parts = this.output.parts;
    const scheme = this.scheme;
    const skipped = skippedSymbols(scheme);
    for (let i: u32 = 0, earlier = this.earlier; i < BATCH; i += 2, earlier++) {
      // Only in the last byte can the data end, and only between batches does the output know whether it is full.
      if (reader.isInLastByte && (i > 0 || this.output.isFull)) {
        this.hasReadAll = i === 0;
        return i;
      }
      parts[i + 1].set(0, 0);
      if (isOneChoice(scheme)) {
        const symbol = reader.choose(256 + entriesAfter(scheme, earlier));
        const isEntry = u32(symbol >= 256);
        parts[i].set(symbol, 1);
        parts[i + 1].set(symbol + 1, isEntry);
      } else {
        const left = reader.choose(256 - skipped + earlier);
        const hasLeft = u32(left > 0) | u32(skipped === 0);
        parts[i].set(left + skipped, hasLeft);
        if (scheme !== Scheme.Lz78 && reader.isInLastByte && hasLeft) {
          this.hasReadAll = true;
          return i + 2;
        }
        parts[i + 1].set(reader.choose(256 + select<u32>(0, earlier, scheme === Scheme.Lz78)), 1);
      }
      reader.checkBounds();
    }
    return BATCH;
  }
}

export function openBits(payload: usize, payloadBytes: u32, scheme: Scheme, length: u32): BitsDecoder {
  return new BitsDecoder(payload, payloadBytes, scheme, length);
}

export function decodeBits(decoder: BitsDecoder): usize {
  return decoder.advance();
}

/** `parts` holds every `left`, then every `right`. Returns the address of the `length` bytes. */
export function decodeParts(parts: Span<i32>, count: u32, length: u32): usize {
  const output = new Expander(length, count, u32.MAX_VALUE);
  for (let earlier: u32 = 0; earlier < count;) {
    let i: u32 = 0;
    for (; i < BATCH && earlier < count; i++) {
      const part = parts[(i & 1) * count + earlier];
      ensure(part >= -256 && part <= i32(earlier));
      output.parts[i].set(part < 0 ? -1 - part : part + 255, u32(part !== 0));
      earlier += i & 1;
    }
    output.lookUp(i);
    output.write(u32.MAX_VALUE);
  }
  return output.finish();
}
