// The kernels of the grammar backend.

export { grammarOf, grammarText, Section } from './layout';
export { commonBytes, commonInGrammar } from './lce';
export { markSymbols } from './marks';
export { grammarAddPage, spliceSpans } from './paged/rebuild';
export { pagerOpen, pagerWriteLeaves, pagerWriteSpans } from './paged/write';
export { spliceBytes, spliceFinish, spliceLeaves, spliceOpen, spliceRange } from './parse/splice';
export { oldGrammarOpen, oldGrammarReadRoot, oldGrammarReadRules, oldGrammarSpell } from './saved/format-1';
export { packAdvance, packOpen, unpackAdvance, unpackOpen } from './saved/pack';
export { grammarCollect } from './store/collect';
export { grammarAddLeaves, grammarAddRules, grammarReadLeaves, outlineAdvance, outlineOpen } from './store/outline';
export {
  grammarBytesFor,
  grammarCounts,
  grammarEmpty,
  grammarLayOut,
  grammarSectionBytes,
} from './store/space';
export { grammarRefill } from './store/symbols';
export { grammarAddChunk, grammarHasFullChunk, grammarOpenBytes, grammarOpenLeaves } from './tokens/chunks';
export {
  SealPass,
  sealClose,
  sealFinish,
  sealLeafIds,
  sealOpen,
  sealPassLength,
  sealPayloadBytes,
  sealRead,
  sealWrite,
} from './tokens/seal';
