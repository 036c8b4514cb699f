// The module of the backends with ranks, and of `measure`, which sorts suffixes as they do. It is loaded on demand.

export {
  cdawgFinish,
  cdawgHashNodes,
  cdawgMerge,
  cdawgMergingCount,
  cdawgNodeCount,
  cdawgOpen,
  cdawgWalk,
} from './backends/cdawg/build';
export { cdawgLink, cdawgLinkFinish, cdawgLinkOpen } from './backends/cdawg/link';
export { deriveOutEdges } from './backends/cdawg/out-edges';
export { cdawgPathLength } from './backends/cdawg/path-length';
export { cdawgPlaceNodes, cdawgSizeNodes, cdawgWriteNodes } from './backends/cdawg/place-nodes';
export {
  blockTreeCloseLevel,
  blockTreeFindCopies,
  blockTreeFindSamples,
  blockTreeFinish,
  blockTreeInverter,
  blockTreeOpen,
  blockTreeOpenLeaves,
  blockTreeOpenLevel,
  blockTreePackLeaves,
  blockTreeRankSamples,
} from './backends/rlbwt/build-block-tree';
export { lcpGrammarFeed, lcpGrammarFinish, lcpGrammarOpen, lcpGrammarPlace } from './backends/rlbwt/build-lcp-grammar';
export { rlbwtLink } from './backends/rlbwt/link';
export { suffixTreeFill, suffixTreeInverter, suffixTreeLink, suffixTreeOpen } from './backends/suffix-tree/build';
export { bareText } from './base/text/header';
export * from './queries/exports';
export { lz78Count, lz78CountOpen } from './queries/measure/lz78';
export {
  measureCdawg,
  measureClearCounts,
  measureComplexity,
  measureLcpCounts,
  measureLz77,
  measureNeighbours,
  measuresFinish,
  measuresOpen,
} from './queries/measure/measures';
export { findRanks, storedBytes } from './queries/ranks';
export { searchCdawg } from './queries/search/cdawg';
export { lineEnd, lineEndsBefore, sampleLineEnds, sampleUnits, unitStart, unitsBefore } from './queries/search/counts';
export { scanRange } from './queries/search/scan';
export { matchesOpen } from './structures/matching/matches';
export { patternOpen } from './structures/matching/pattern';
export { sortClose, sortOpen, suffixArraysOpen } from './structures/suffix/arrays';
export { inverseDeal, inversePlace } from './structures/suffix/inverse';
export {
  lcpAnchorCount,
  lcpCompareHeads,
  lcpExtendAnchors,
  lcpFillLong,
  lcpFinish,
  lcpOpen,
  lcpSortAnchors,
} from './structures/suffix/lcp';
export {
  PhrasePass,
  phrasesDescend,
  phrasesFinish,
  phrasesFit,
  phrasesOpen,
  phrasesPass,
  phrasesSteps,
} from './structures/suffix/phrase-sort';
export { SortPass, sortDescend, sortFinish, sortLmsCount, sortPass } from './structures/suffix/sais';
