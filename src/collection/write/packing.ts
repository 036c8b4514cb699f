// What builds segments, and so needs the grammar. It comes by `import()`, so that a small change loads none of it.

export { Draft, withDraft } from './draft.js';
export { Intake } from './intake.js';
export { mergeCollections } from './merge.js';
export { reclaim } from './reclaim.js';
