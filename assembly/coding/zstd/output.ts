// Writing the numbers and headers of a frame.

import { bitLength } from '../../base/bits';
import { Bytes } from '../../base/memory/list';
import { BLOCK_HEADER_BYTES, HAS_CHECKSUM, MAGIC, SINGLE_SEGMENT, Storage } from './format';

/** The size of content that is still to come. No text is as long. */
export const UNKNOWN_SIZE: u32 = u32.MAX_VALUE;

/** Appends a little-endian number of up to eight bytes. */
export function appendNumber(output: Bytes, value: u64, bytes: u32): void {
  const offset = output.extend(bytes);
  store<u64>(output.address + offset, value);
}

/** Overwrites `bytes` bytes, and none after them. */
export function patchNumber(address: usize, value: u64, bytes: u32): void {
  for (let i: u32 = 0; i < bytes; i++) store<u8>(address + i, value >> (8 * i));
}

/** Content that fits the window is its own window. */
export function appendFrameHeader(output: Bytes, contentSize: u32, window: u32, hasChecksum: bool): void {
  const fits = contentSize <= window;
  const isKnown = contentSize !== UNKNOWN_SIZE;
  const sizeCode: u32 = contentSize < 256 || !isKnown ? 0 : contentSize < 256 + 65536 ? 1 : 2;
  appendNumber(output, MAGIC, 4);
  appendNumber(output, (sizeCode << 6) | (fits ? SINGLE_SEGMENT : 0) | (hasChecksum ? HAS_CHECKSUM : 0), 1);
  if (!fits) appendNumber(output, ((bitLength(window) - 11) << 3) | ((window >> (bitLength(window) - 4)) & 7), 1);
  if (isKnown) appendNumber(output, sizeCode === 1 ? contentSize - 256 : contentSize, 1 << sizeCode);
}

export function blockHeader(storage: Storage, size: u32, isLast: bool): u32 {
  return (size << 3) | (storage << 1) | u32(isLast);
}

export function appendRawBlock(output: Bytes, content: usize, size: u32, isLast: bool): void {
  appendNumber(output, blockHeader(Storage.Raw, size, isLast), BLOCK_HEADER_BYTES);
  output.append(content, size);
}

/** Returns the address where up to `most` bytes may be written. `closeStream` then says how many were. */
export function openStream(output: Bytes, most: u32): usize {
  const offset = output.extend(most);
  return output.address + offset;
}

/** Ends a stream with its last `count` bits, at most 56, and the set bit that marks its top. */
export function closeStream(output: Bytes, address: usize, bits: u64, count: u32): void {
  store<u64>(address, bits | (u64(1) << count));
  output.size = u32(address - output.address) + (count >> 3) + 1;
}
