// What a collection does with indexes. It comes by `import()`, so that a page which only reads loads none of it.

export { copyOf } from './read/indexes.js';
export { countMatches, findMatches } from './read/matches.js';
export { DocumentParts, documentsOf } from './read/parts.js';
export { compress, countFactors, factorize, profile } from './read/queries.js';
export { search } from './read/search.js';
export { verify } from './read/verify.js';
