// A chunk's tokens in the saved form: LZ77 over tokens, since a new leaf is often a small change to an earlier one.
// Writing takes a bounded search for each token, and reading linear time.

import { bitLength, hash } from '../../../base/bits';
import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { commonPrefix } from '../../../base/text/compare';
import { BitReader, BitWriter } from '../../../coding/bit-stream';
import { Effort, pushByte, pushNumber, Source, StreamReader, StreamWriter } from './streams';

const MIN_COPY: u32 = 2;

/** A distance within this of the last one has a code of its own, as after a change of a few tokens. */
const NEAR: u32 = 3;
const NEAR_CODES: u32 = 2 * NEAR + 1;

const MAX_CANDIDATES: u32 = 4;

/** About what a copy costs in bits, apart from a far distance's own. */
const COPY_BITS: i32 = 11;

/** Tokens in a slice: a few milliseconds of searching, and of the quicker passes. */
const SEARCH_SLICE: u32 = 1 << 14;
const PASS_SLICE: u32 = 1 << 17;

/** The streams that a chunk's tokens take. */
export const TOKEN_STREAMS: u32 = 6;

function codeOfDistance(distance: u32, last: u32): u32 {
  const change = distance - last + NEAR;
  return change < NEAR_CODES ? change : NEAR_CODES + bitLength(distance) - 1;
}

/** About what a token costs in bits, since tokens are numbered from the most used down. */
function bitsOf(token: u32): i32 {
  return min<i32>(bitLength(token) + 3, 16);
}

@unmanaged
class CopyFinder {
  /** By the hash of two tokens, and by position: 1 more than the last position before with that hash, or 0. */
  private readonly heads: Span<u32>;
  private readonly chain: Span<u32>;
  private readonly shift: u32;
  /** The positions before this one are in the chain. */
  private linked: u32 = 0;
  lastDistance: u32 = 0;
  /** The best copy that `find` has seen, and the bits that it saves. */
  length: u32 = 0;
  distance: u32 = 0;
  gain: i32 = 0;

  constructor(
    private readonly tokens: Span<u16>,
    private readonly count: u32,
  ) {
    const bits = min<u32>(bitLength(count | 255), 21);
    this.heads = Span.zeroed<u32>(1 << bits);
    this.chain = Span.allocate<u32>(count);
    this.shift = 32 - bits;
  }

  /**
   * Enters a slice of positions, or returns false if all are entered, as `find` needs. A loop of its own has no branch to
   * mispredict, and so overlaps its cache misses.
   */
  link(): bool {
    const start = this.linked;
    const end = min(start + PASS_SLICE, max(this.count, MIN_COPY - 1) - (MIN_COPY - 1));
    countSteps(end - start);
    for (let position = start; position < end; position++) {
      const slot = hash(load<u32>(this.tokens.address(position))) >> this.shift;
      this.chain[position] = this.heads[slot];
      this.heads[slot] = position + 1;
    }
    this.linked = end;
    return start < end;
  }

  find(position: u32): void {
    countSteps(1);
    this.gain = 0;
    if (position + MIN_COPY > this.count) return;
    if (this.lastDistance > 0) {
      const nearest = max<u32>(this.lastDistance, NEAR + 1) - NEAR;
      for (let distance = nearest; distance <= min(position, this.lastDistance + NEAR); distance++) {
        this.consider(position, distance, COPY_BITS);
      }
    }
    let candidate = this.chain[position];
    for (let tried: u32 = 0; candidate !== 0 && tried < MAX_CANDIDATES; tried++) {
      const distance = position + 1 - candidate;
      this.consider(position, distance, COPY_BITS + bitLength(distance));
      candidate = this.chain[candidate - 1];
    }
  }

  release(): void {
    this.chain.release();
    this.heads.release();
  }

  @inline private consider(position: u32, distance: u32, cost: i32): void {
    const here = this.tokens.address(position);
    if (load<u32>(here) !== load<u32>(here - 2 * distance)) return;
    const length = commonPrefix(here, here - 2 * distance, 2 * (this.count - position)) / 2;
    const weighed = min<u32>(length, 4);
    let gain = 12 * i32(min<u32>(length - weighed, 1 << 20)) - cost;
    for (let i: u32 = 0; i < weighed; i++) gain += bitsOf(this.tokens[position + i]);
    if (gain <= this.gain) return;
    this.gain = gain;
    this.length = length;
    this.distance = distance;
  }
}

/** The tokens are sequences: some literal tokens, and then, unless the tokens end there, a copy. */
@unmanaged
export class TokenWriter {
  private readonly literalCounts: Bytes = new Bytes(1024);
  private readonly copyLengths: Bytes = new Bytes(1024);
  private readonly distanceCodes: Bytes = new Bytes(1024);
  private readonly distanceBits: Bytes;
  private readonly high: Bytes;
  private readonly low: Bytes;
  private readonly bits: BitWriter;
  private readonly finder: CopyFinder;
  private position: u32 = 0;
  /** Since the last copy. */
  private literals: u32 = 0;

  constructor(
    private readonly tokens: Span<u16>,
    private readonly count: u32,
  ) {
    const distanceBits = new Bytes(1024);
    this.distanceBits = distanceBits;
    this.high = new Bytes(count);
    this.low = new Bytes(count);
    this.bits = new BitWriter(distanceBits);
    this.finder = new CopyFinder(tokens, count);
  }

  /** Does a slice. After the last, it queues its streams and returns true. */
  advance(streams: StreamWriter): bool {
    if (this.finder.link()) return false;
    this.parse(min(this.position + SEARCH_SLICE, this.count));
    if (this.position < this.count) return false;
    if (this.literals > 0) pushNumber(this.literalCounts, this.literals);
    this.bits.finish();
    this.finder.release();
    streams.push(this.literalCounts, Effort.Low);
    streams.push(this.copyLengths, Effort.Low);
    streams.push(this.distanceCodes, Effort.Low);
    streams.push(this.distanceBits, Effort.Low);
    streams.push(this.high, Effort.Low);
    streams.push(this.low, Effort.Low);
    return true;
  }

  /** A copy may take it past `end`. */
  private parse(end: u32): void {
    const finder = this.finder;
    const tokens = this.tokens;
    let position = this.position;
    finder.find(position);
    while (position < end) {
      const gain = finder.gain;
      const length = finder.length;
      const distance = finder.distance;
      finder.find(position + 1);
      // A better copy may start one token later.
      if (gain === 0 || finder.gain > gain + 4) {
        pushByte(this.high, tokens[position] >> 8);
        pushByte(this.low, tokens[position++]);
        this.literals++;
        continue;
      }
      const code = codeOfDistance(distance, finder.lastDistance);
      pushNumber(this.literalCounts, this.literals);
      pushNumber(this.copyLengths, length - MIN_COPY);
      pushByte(this.distanceCodes, code);
      if (code >= NEAR_CODES) this.bits.write(distance - (1 << (code - NEAR_CODES)), code - NEAR_CODES);
      this.literals = 0;
      position += length;
      finder.lastDistance = distance;
      finder.find(position);
    }
    this.position = position;
  }
}

@unmanaged
export class TokenReader {
  /** They may be any 16-bit numbers. */
  readonly tokens: Span<u16>;
  private readonly literalCounts: Source;
  private readonly copyLengths: Source;
  private readonly distanceCodes: Source;
  private readonly distanceBits: Source;
  private readonly high: Source;
  private readonly low: Source;
  private readonly bits: BitReader;
  private position: u32 = 0;
  /** Of the last copy. */
  private distance: u32 = 0;

  constructor(
    streams: StreamReader,
    private readonly count: u32,
  ) {
    this.tokens = Span.allocate<u16>(count);
    this.literalCounts = streams.take();
    this.copyLengths = streams.take();
    this.distanceCodes = streams.take();
    const distanceBits = streams.take();
    const bitBytes = distanceBits.remaining;
    this.distanceBits = distanceBits;
    this.high = streams.take();
    this.low = streams.take();
    this.bits = new BitReader(distanceBits.take(bitBytes), bitBytes);
  }

  /** Reads a slice, or returns false if all are read. */
  read(): bool {
    const tokens = this.tokens;
    const count = this.count;
    const bits = this.bits;
    let position = this.position;
    let distance = this.distance;
    if (position === count) return false;
    for (const stop = position + min(PASS_SLICE, count - position); position < stop;) {
      position += this.readLiterals(position);
      if (position === count) break;
      const end = u64(position) + this.copyLengths.number() + MIN_COPY;
      const code = this.distanceCodes.byte();
      ensure(code < NEAR_CODES + 32);
      if (code < NEAR_CODES) distance += code - NEAR;
      else distance = (1 << (code - NEAR_CODES)) + bits.read(code - NEAR_CODES);
      bits.checkBounds();
      ensure(distance - 1 < position && end <= u64(count));
      for (; position < u32(end); position++) tokens[position] = tokens[position - distance];
    }
    countSteps(position - this.position);
    this.position = position;
    this.distance = distance;
    return true;
  }

  close(): void {
    this.bits.checkEnd();
    this.literalCounts.close();
    this.copyLengths.close();
    this.distanceCodes.close();
    this.distanceBits.close();
    this.high.close();
    this.low.close();
    this.tokens.release();
  }

  /** Returns their number. */
  @inline private readLiterals(position: u32): u32 {
    const literals = this.literalCounts.number();
    ensure(literals <= this.count - position);
    const high = this.high.take(literals);
    const low = this.low.take(literals);
    for (let i: u32 = 0; i < literals; i += 8) {
      const both = v128.or(v128.load8x8_u(low + i), i16x8.shl(v128.load8x8_u(high + i), 8));
      v128.store(this.tokens.address(position + i), both);
    }
    return literals;
  }
}
