// The exports of the small module: all that decompressing and checksums need. src/wasm/decoder.ts calls them.

export { crc32, crcTables } from './codec/crc32';
export { decodeBits, decodeParts } from './codec/decode';
export { allocateRecord as allocate, arenaPeak, firstFreeAddress, resetArena } from './memory/arena';
