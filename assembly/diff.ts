// The module that aligns two sequences of lines, bytes or marks, for `diff`.

export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { takeSteps } from './base/steps';
export { alignAdvance, alignOpen } from './queries/diff/align';
export { findNearest, markChunks } from './queries/diff/landmarks';
export { Unit } from './queries/diff/tokens';
