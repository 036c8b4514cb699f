// The entry `lzslice/s3`: collections in a bucket of S3, or of a store that speaks its protocol. Every name here is
// promised to keep working.

export { s3Storage } from './s3/storage.js';
export type { S3Options } from './s3/types.js';
