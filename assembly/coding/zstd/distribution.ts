// What defines an FSE code (Duda's tabled asymmetric numeral system): how its 2^log states are shared among a field's
// symbols. A symbol with a share of s states costs about log - lg s bits.

import { bitLength } from '../../base/bits';
import { ensure } from '../../base/host';
import { release } from '../../base/memory/arena';
import { Bytes } from '../../base/memory/list';
import { Span } from '../../base/memory/span';
import { BitWriter } from '../bit-stream';
import { Field, lowBits, MAX_SYMBOLS, MIN_LOG, maxLog, predefinedLog, predefinedShares, symbolCount } from './format';
import { Holdings } from './holdings';
import { bitsAt, Input } from './input';

/** The share of a symbol that deserves less than the one state that it gets. */
const RARE: i32 = -1;

/** The binary logarithm within 0.01: a float's exponent, and a parabola through its mantissa. */
export function lg(value: u32): f32 {
  const bits = reinterpret<u32>(f32(value));
  const fraction = f32(bits & 0x7fffff) / f32(1 << 23);
  return f32(i32(bits >> 23) - 127) + fraction + f32(0.345) * fraction * (1 - fraction);
}

@unmanaged
export class Distribution {
  log: u32 = 0;
  readonly symbols: u32;
  private readonly shares: Span<i16>;

  constructor(
    held: Holdings,
    readonly field: Field,
  ) {
    this.symbols = symbolCount(field);
    this.shares = held.span<i16>(MAX_SYMBOLS);
    this.clear();
    held.keep(this);
  }

  @inline states(symbol: u32): u32 {
    return abs(i32(this.shares[symbol]));
  }

  /** Leaves a code in which nothing can be written. */
  clear(): void {
    memory.fill(this.shares.address(), 0, 2 * MAX_SYMBOLS);
  }

  setPredefined(): void {
    this.log = predefinedLog(this.field);
    memory.copy(this.shares.address(), predefinedShares(this.field).address(), 2 * this.symbols);
  }

  setOneSymbol(symbol: u32): void {
    ensure(symbol < this.symbols);
    this.clear();
    this.log = 0;
    this.shares[symbol] = 1;
  }

  /** Shares the states in proportion to `counts`, which add up to `total`. */
  fit(counts: Span<u32>, total: u32): void {
    const shares = this.shares;
    let used: u32 = 0;
    for (let symbol: u32 = 0; symbol < this.symbols; symbol++) used += u32(counts[symbol] > 0);
    // More states than half the count cost more to describe than they save.
    this.log = min(max(max(bitLength(total >> 2), bitLength(used) + 1), MIN_LOG), maxLog(this.field));
    let spare: i32 = 1 << this.log;
    for (let symbol: u32 = 0; symbol < this.symbols; symbol++) {
      const share = max(((counts[symbol] << this.log) + total / 2) / total, u32(counts[symbol] > 0));
      shares[symbol] = i16(share);
      spare -= share;
    }
    // Rounding leaves a few states over or short. Each goes where it saves the most, or comes from where it saves least.
    while (spare !== 0) {
      const change = spare > 0 ? 1 : -1;
      let best: u32 = 0;
      let bestGain: f32 = -Infinity;
      for (let symbol: u32 = 0; symbol < this.symbols; symbol++) {
        const share: i32 = shares[symbol];
        if (share === 0 || share + change === 0) continue;
        const gain = f32(change * i32(counts[symbol])) / f32(share * 2 + change);
        if (gain <= bestGain) continue;
        best = symbol;
        bestGain = gain;
      }
      shares[best] += i16(change);
      spare -= change;
    }
  }

  /** The bits that symbols with these counts would take: infinitely many if one has no state. */
  cost(counts: Span<u32>): f32 {
    let bits = f32(this.log);
    for (let symbol: u32 = 0; symbol < this.symbols; symbol++) {
      if (counts[symbol] === 0) continue;
      if (this.states(symbol) === 0) return Infinity;
      bits += f32(counts[symbol]) * (f32(this.log) - lg(this.states(symbol)));
    }
    return bits;
  }

  /** Writes the symbol of each state. */
  spread(owners: Span<u8>): void {
    const size: u32 = 1 << this.log;
    let common = size;
    for (let symbol: u32 = 0; symbol < this.symbols; symbol++) {
      if (this.shares[symbol] === RARE) owners[--common] = u8(symbol);
    }
    const stride = (size >> 1) + (size >> 3) + 3;
    let state: u32 = 0;
    for (let symbol: u32 = 0; symbol < this.symbols; symbol++) {
      for (let left: i32 = this.shares[symbol]; left > 0; left--) {
        owners[state] = u8(symbol);
        do state = (state + stride) & (size - 1);
        while (state >= common);
      }
    }
  }

  /** Each share is written plus one, in just enough bits for the states that are left. Zeros are counted in threes. */
  write(output: Bytes): void {
    const writer = new BitWriter(output);
    writer.write(this.log - MIN_LOG, 4);
    for (let symbol: u32 = 0, left: u32 = 1 << this.log; left > 0;) {
      const share = this.states(symbol++);
      const bits = bitLength(left + 1);
      const shortCodes: u32 = (1 << bits) - left - 2;
      const value = share + 1;
      writer.write(value >> (bits - 1) ? value + shortCodes : value, bits - u32(value < shortCodes));
      left -= share;
      for (let zeros: u32 = 3; share === 0 && zeros === 3;) {
        for (zeros = 0; zeros < 3 && this.states(symbol) === 0; zeros++) symbol++;
        writer.write(zeros, 2);
      }
    }
    writer.finish();
    release(changetype<usize>(writer));
  }

  read(input: Input): void {
    const stream = input.address;
    this.clear();
    this.log = lowBits(bitsAt(stream, 0), 4) + MIN_LOG;
    ensure(this.log <= maxLog(this.field));
    let position: u32 = 4;
    for (let symbol: u32 = 0, left: u32 = 1 << this.log; left > 0;) {
      ensure(symbol < this.symbols && position >> 3 < input.left);
      const bits = bitLength(left + 1);
      const shortCodes: u32 = (1 << bits) - left - 2;
      const word = bitsAt(stream, position);
      let value = lowBits(word, bits - 1);
      position += bits - u32(value < shortCodes);
      if (value >= shortCodes && lowBits(word, bits) !== value) value = lowBits(word, bits) - shortCodes;
      this.shares[symbol] = i16(value - 1);
      left -= this.states(symbol++);
      for (let zeros: u32 = 3; value === 1 && zeros === 3 && symbol < this.symbols; position += 2) {
        zeros = lowBits(bitsAt(stream, position), 2);
        symbol += zeros;
      }
    }
    input.take((position + 7) >> 3);
  }
}
