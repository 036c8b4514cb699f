// The module that factorizes a text without an index, and codes its factors.

export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { bareText } from './base/text/header';
export { encodeOpen, encodeSome } from './factorization/codec/encode';
export { factorize } from './queries/queries';
