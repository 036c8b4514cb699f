// The vocabulary and the fixed tables of Zstandard (RFC 8878).
//
// A frame is a header and a list of blocks. A compressed block holds literal bytes, in a Huffman code, and a list of
// sequences, each of which takes some literals and then copies from earlier output. A sequence has three fields, and
// each field's value is a symbol, in a finite state entropy (FSE) code, followed by plain extra bits.

import { Span } from '../../base/memory/span';

export const MAGIC: u32 = 0xfd2fb528;

/** The most bytes that a block may hold, before or after decoding. */
export const BLOCK_BYTES: u32 = 1 << 17;
export const BLOCK_HEADER_BYTES: u32 = 3;
export const CHECKSUM_BYTES: u32 = 4;

export const MIN_COPY_LENGTH: u32 = 3;

/** Offset values up to this one name a recent distance. The others are a distance plus this number. */
export const RECENT_DISTANCES: u32 = 3;

export const MAX_HUFFMAN_BITS: u32 = 11;

/** No field has more symbols. */
export const MAX_SYMBOLS: u32 = 53;

/** An FSE code has 2^log states. A code that a block describes has a log from this up to `maxLog` of its field. */
export const MIN_LOG: u32 = 5;

/** Bits of the frame header's first byte. */
export const SINGLE_SEGMENT: u32 = 0x20;
export const RESERVED: u32 = 0x08;
export const HAS_CHECKSUM: u32 = 0x04;

/** Counts of sequences from here on take three bytes. */
export const MANY_SEQUENCES: u32 = 0x7f00;

/** How a block, or its literals, are stored. */
export enum Storage {
  Raw = 0,
  /** One byte, repeated. */
  Run = 1,
  Compressed = 2,
  /** Literals in the Huffman code of an earlier block. No block is stored so. */
  PreviousCode = 3,
}

/** Where a block takes a field's FSE code from. */
export enum CodeSource {
  Predefined = 0,
  OneSymbol = 1,
  Described = 2,
  Previous = 3,
}

/** What an FSE code can stand for. The first three are in the order of a block's descriptions. */
export enum Field {
  LiteralCount = 0,
  Offset = 1,
  CopyLength = 2,
  /** Of a byte in a Huffman code. */
  Weight = 3,
}

// biome-ignore format: a table
const LITERAL_COUNT_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);

// biome-ignore format: a table
const COPY_LENGTH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);

// biome-ignore format: a table
const LITERAL_COUNT_SHARES = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);

// biome-ignore format: a table
const OFFSET_SHARES = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, 0, 0, 0,
]);

// biome-ignore format: a table
const COPY_LENGTH_SHARES = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

// By field.
const SYMBOL_COUNTS = memory.data<u8>([36, 32, 53, 12]);
const MAX_LOGS = memory.data<u8>([9, 8, 9, 6]);
const LEAST_VALUES = memory.data<u8>([0, 1, 3, 0]);

export function symbolCount(field: Field): u32 {
  return load<u8>(SYMBOL_COUNTS + field);
}

export function maxLog(field: Field): u32 {
  return load<u8>(MAX_LOGS + field);
}

/** The value of symbol 0. Each further symbol starts where the extra bits of the one before it end. */
export function leastValue(field: Field): u32 {
  return load<u8>(LEAST_VALUES + field);
}

export function literalCountBits(symbol: u32): u32 {
  return load<u8>(LITERAL_COUNT_BITS + symbol);
}

export function copyLengthBits(symbol: u32): u32 {
  return load<u8>(COPY_LENGTH_BITS + symbol);
}

export function extraBits(field: Field, symbol: u32): u32 {
  if (field === Field.LiteralCount) return literalCountBits(symbol);
  if (field === Field.CopyLength) return copyLengthBits(symbol);
  return field === Field.Offset ? symbol : 0;
}

export function predefinedLog(field: Field): u32 {
  return field === Field.Offset ? 5 : 6;
}

export function predefinedShares(field: Field): Span<i16> {
  if (field === Field.Offset) return Span.at<i16>(OFFSET_SHARES);
  return Span.at<i16>(field === Field.LiteralCount ? LITERAL_COUNT_SHARES : COPY_LENGTH_SHARES);
}

/** The last three distances copied from, latest first, as they are when a frame begins. */
@unmanaged
export class RecentDistances {
  first: u32 = 1;
  second: u32 = 4;
  third: u32 = 8;
}

export function lowBits(value: u64, count: u32): u32 {
  return u32(value & ((u64(1) << count) - 1));
}
