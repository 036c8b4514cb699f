// The module that runs an automaton over the lines of plain bytes, of a grammar, or of a segment's pages.

export { arenaPeak, firstFreeAddress, resetArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { takeSteps } from './base/steps';
export { lineReserve, longestMatches } from './queries/grep/longest-matches';
export { grammarOpen, grammarReserve, grammarWalk } from './queries/grep/on-grammar';
export { NO_LEAF, pagesAddLeaves, pagesOpen, pagesReserve, pagesSetSpans, pagesWalk } from './queries/grep/on-pages';
export {
  INPUT_BYTES,
  scanBeginSlice,
  scanFinish,
  scanInput,
  scanIsDue,
  scanOpen,
  scanRestart,
} from './queries/grep/scan';
export { EdgeKind } from './structures/automaton/nfa';
export { MOST_NEEDLES, NEEDLE_BYTES } from './structures/matching/needles';
