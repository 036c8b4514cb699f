// The module of the default backend: building, editing, saving and querying a grammar.

export * from './backends/grammar/exports';
export { bareText } from './base/text/header';
export * from './queries/exports';
export { parseOpen, parseSome } from './queries/parse-in-slices';
export * from './queries/search/exports';
