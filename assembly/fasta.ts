// The module that splits FASTA into bases and their layout, and joins them again.

export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { joinBases, joinBegin, joinerOpen, joinLines } from './coding/fasta/join';
export { bytesClear, CASE_BLOCK } from './coding/fasta/layout';
export { splitBases, splitBegin, splitEnd, splitterOpen } from './coding/fasta/split';
