// The exports of the module that writes zstd without an index. src/zstd/write-plain.ts calls them.

export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { advanceWriter, openWriter, PIECE_BYTES } from './coding/zstd/frame-writer';
export { UNKNOWN_SIZE } from './coding/zstd/output';
