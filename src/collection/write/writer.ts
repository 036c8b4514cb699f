// What changes a collection. It comes by `import()`, so that a reader loads none of it.

export { Changes } from './changes.js';
export { create } from './committer.js';
