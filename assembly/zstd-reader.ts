// The exports of the module that reads zstd. src/zstd/read-frames.ts calls them.

export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { sha256 } from './coding/sha256';
export { blockBytes } from './coding/zstd/block-decoder';
export { headerBytes } from './coding/zstd/decode-frame';
export {
  isChecksumRight,
  lacksHistory,
  openReader,
  readBlock,
  readHeader,
  slideWindow,
} from './coding/zstd/frame-reader';
