// The entry `lzslice/collection`: named documents, in any storage. Every name here is promised to keep working.

export { Collection, openCollection } from './collection/collection.js';
export { Document } from './collection/document.js';
export { fileStorage } from './collection/node.js';
export { httpStorage } from './collection/storage/http.js';
export { memoryStorage } from './collection/storage/memory.js';
export { opfsStorage } from './collection/storage/opfs.js';
export { r2Storage } from './collection/storage/r2.js';
export type * from './collection/types.js';
export { VerificationError } from './collection/verification-error.js';
