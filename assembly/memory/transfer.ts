// Lets TypeScript hand bytes over piece by piece. It reads a `Bytes` record's size and address itself.

import { Bytes } from './list';

export function bytesOpen(capacity: u32): Bytes {
  return new Bytes(capacity);
}

/** Returns the address of `count` new bytes. */
export function bytesExtend(bytes: Bytes, count: u32): usize {
  const offset = bytes.extend(count);
  return bytes.address + offset;
}
