// CRC-32 as in gzip and PNG, sixteen bytes a step.

import { Span } from '../base/memory/span';

const POLYNOMIAL: u32 = 0xedb88320;

/** The checksum of any bytes that end with their own. */
const CLOSED: u32 = 0x2144df1c;

/** Table k gives the effect of a byte that k more bytes follow. */
export function crcTables(): Span<u32> {
  const tables = Span.allocate<u32>(16 * 256);
  for (let value: u32 = 0; value < 256; value++) {
    let crc = value;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (POLYNOMIAL & -(crc & 1));
    tables[value] = crc;
  }
  for (let i: u32 = 256; i < 16 * 256; i++) tables[i] = (tables[i - 256] >> 8) ^ tables[tables[i - 256] & 255];
  return tables;
}

function fold(tables: Span<u32>, word: u32, following: u32): u32 {
  const base = Span.at<u32>(tables.address(following * 256));
  return (
    base[768 + (word & 255)] ^ base[512 + ((word >> 8) & 255)] ^ base[256 + ((word >> 16) & 255)] ^ base[word >> 24]
  );
}

/** Continues the checksum `previous` of the bytes before these. */
export function crc32(tables: Span<u32>, previous: u32, address: usize, count: u32): u32 {
  const end = address + count;
  let crc = ~previous;
  for (; end - address >= 16; address += 16) {
    crc =
      inline.always(fold(tables, load<u32>(address, 12), 0)) ^
      inline.always(fold(tables, load<u32>(address, 8), 4)) ^
      inline.always(fold(tables, load<u32>(address, 4), 8)) ^
      inline.always(fold(tables, load<u32>(address) ^ crc, 12));
  }
  for (; address < end; address++) crc = (crc >> 8) ^ tables[(crc ^ load<u8>(address)) & 255];
  return ~crc;
}

/** After how many of these bytes all the bytes so far first end with their own checksum, or 0 if they never do. */
export function crcClosesAfter(tables: Span<u32>, previous: u32, address: usize, count: u32): u32 {
  let crc = ~previous;
  for (let taken: u32 = 0; taken < count;) {
    crc = (crc >> 8) ^ tables[(crc ^ load<u8>(address + taken++)) & 255];
    if (crc === ~CLOSED) return taken;
  }
  return 0;
}
