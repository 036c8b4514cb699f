// The exports of the module that computes CRC-32. src/wasm/checksum.ts calls them.

export { allocateRecord as allocate, arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { crc32, crcClosesAfter, crcTables } from './coding/crc32';
