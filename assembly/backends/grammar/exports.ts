// The kernels of the grammar backend.

export { grammarOf, Section } from './layout';
export { spliceBytes, spliceFinish, spliceOpen, spliceRange } from './parse/splice';
export { oldGrammarOpen, oldGrammarReadRoot, oldGrammarReadRules, oldGrammarSpell } from './saved/format-1';
export {
  grammarPackCounts,
  grammarPackLeaves,
  grammarPackRules,
  grammarUnpackFinish,
  grammarUnpackLeaves,
  grammarUnpackOpen,
} from './saved/pack';
export { grammarCollect } from './store/collect';
export { grammarAddLeaves, grammarAddRules, grammarOutline, grammarReadLeaves } from './store/outline';
export {
  grammarBytesFor,
  grammarCounts,
  grammarEmpty,
  grammarLayOut,
  grammarRefill,
  grammarSectionBytes,
  grammarSelect,
} from './store/space';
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
} from './tokens/seal';
