// The exports of the main module. src/wasm/kernels.ts declares them for TypeScript.

export {
  cdawgFinish,
  cdawgHashNodes,
  cdawgMerge,
  cdawgMergingCount,
  cdawgNodeCount,
  cdawgOpen,
  cdawgWalk,
} from './cdawg/build';
export { cdawgLink, cdawgLinkFinish, cdawgLinkOpen } from './cdawg/link';
export { cdawgPathLength } from './cdawg/path-length';
export { cdawgPlaceNodes, cdawgSizeNodes, cdawgWriteNodes } from './cdawg/place-nodes';
export { encode } from './codec/encode';
export {
  grammarEndText,
  grammarFeed,
  grammarFinish,
  grammarOpen,
  grammarPlaceLeaves,
  grammarPlaceRules,
  grammarRestoreText,
} from './grammar/build';
export { grammarPack, grammarRuleCount, grammarUnpack, grammarUnpackFinish, grammarUnpackOpen } from './grammar/pack';
export { lz78Count, lz78CountOpen } from './measure/lz78';
export {
  measureCdawg,
  measureComplexity,
  measureLz77,
  measureNeighbours,
  measuresFinish,
  measuresOpen,
} from './measure/measures';
export { arenaPeak, firstFreeAddress, resetArena } from './memory/arena';
export { bytesExtend, bytesLeaveRoom, bytesOpen } from './memory/transfer';
export { extract, factorize, locate, profile, storedBytes } from './query/queries';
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
} from './rlbwt/build-block-tree';
export { lcpGrammarFeed, lcpGrammarFinish, lcpGrammarOpen, lcpGrammarPlace } from './rlbwt/build-lcp-grammar';
export { rlbwtLink } from './rlbwt/link';
export { takeSteps } from './steps';
export { sortClose, sortOpen, suffixArraysOpen } from './suffix/arrays';
export { inverseDeal, inversePlace } from './suffix/inverse';
export {
  lcpAnchorCount,
  lcpCompareHeads,
  lcpExtendAnchors,
  lcpFillLong,
  lcpFinish,
  lcpOpen,
  lcpSortAnchors,
} from './suffix/lcp';
export {
  phrasesDescend,
  phrasesFinish,
  phrasesFit,
  phrasesOpen,
  phrasesPass,
  phrasesSteps,
} from './suffix/phrase-sort';
export { sortDescend, sortFinish, sortLmsCount, sortPass } from './suffix/sais';
export { suffixTreeFill, suffixTreeInverter, suffixTreeLink, suffixTreeOpen } from './suffix-tree/build';
export { bareText } from './text/header';
