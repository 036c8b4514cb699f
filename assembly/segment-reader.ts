// The module that opens a collection's files, and reads bytes and lines from its segments in either form.

export { MAX_LEAF } from './backends/grammar/layout';
export { GROUP_LEAVES, MAX_SPAN_BYTES, PAGE_LEAVES, PAGE_SPANS } from './backends/grammar/paged/format';
export { COPIES, tabulateLeaves, tabulateSpans } from './backends/grammar/paged/read';
export { unpackAdvance, unpackOpen } from './backends/grammar/saved/pack';
export { isTableWhole } from './backends/grammar/search/shared-table';
export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { decodeFrames } from './coding/zstd/decode-frames';
export { extract } from './queries/queries';
export { lineEnd, lineEndsBefore, updateLineCounts } from './queries/search/counts';
export { countLineEnds, findLineEnd } from './structures/matching/line-ends';
