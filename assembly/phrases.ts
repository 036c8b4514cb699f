// The module of `phrases`, which parses plain bytes into copies.

export { arenaPeak, firstFreeAddress, markArena, resetArena, rewindArena } from './base/memory/arena';
export { bytesExtend, bytesOpen } from './base/memory/transfer';
export { takeSteps } from './base/steps';
export {
  PhraseScheme,
  parseCut,
  parseNeighbours,
  parseOpen,
  parsePhrases,
  parseSortAnchors,
  parseSortDigest,
} from './queries/phrases/parse';
export { SortPass, sortDescend, sortFinish, sortLmsCount, sortPass } from './structures/suffix/sais';
