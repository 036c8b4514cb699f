// The exports of the module that decodes lzslice's own format. src/wasm/decoder.ts calls them.

export { Fault } from './base/host';
export { allocateRecord as allocate, arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { Backend } from './base/text/header';
export { decodeBits, decodeParts, openBits } from './factorization/codec/decode';
export { Scheme } from './factorization/scheme';
