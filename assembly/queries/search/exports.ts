// The kernels that find matches, lines and code units in a grammar.

export { MIN_ANCHORED_PATTERN } from '../../backends/grammar/search/anchor';
export { updateLinks } from '../../backends/grammar/search/links';
export { updateNotebook } from '../../backends/grammar/search/notes';
export { climbGrammar, walkGrammar } from '../../backends/grammar/search/search';
export { isTableWhole } from '../../backends/grammar/search/shared-table';
export { updateUses } from '../../backends/grammar/search/uses';
export { matchesOpen } from '../../structures/matching/matches';
export { patternOpen } from '../../structures/matching/pattern';
export { lineEnd, lineEndsBefore, unitStart, unitsBefore, updateLineCounts, updateUnitCounts } from './counts';
