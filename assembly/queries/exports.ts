// The kernels that every module with indexes has, whichever backends it serves.

export { arenaPeak, firstFreeAddress, resetArena } from '../base/memory/arena';
export { bytesExtend, bytesLeaveRoom, bytesOpen } from '../base/memory/transfer';
export { takeSteps } from '../base/steps';
export { HEADER_BYTES } from '../base/text/header';
export { encodeOpen, encodeSome } from '../factorization/codec/encode';
export { Strategy } from '../factorization/strategy/strategy';
export { extract, factorize, profile } from './queries';
export * from './zstd/exports';
