// What the submitters and the workers agree on.

/** @typedef {import('lzslice').Range[]} Batch The data of a job on `QUEUE`. */
/** @typedef {number[]} Counts Its result: the number of factors of each range. */

/**
 * The data of a job `build` on `COLLECTION_QUEUE`. Its result is the path of a collection of those files.
 * @typedef {object} Part
 * @property {string} folder Where the files are.
 * @property {string[]} names Their paths from there, which become the documents' names.
 * @property {string} scratch The folder to build in.
 */

/**
 * The data of a job `build-uploaded`, whose files the submitter has put in a bucket. Its result is `place`.
 * @typedef {object} UploadedPart
 * @property {string} place The `s3://` URL to build at. The files' bytes lie below it.
 * @property {{ name: string, length: number }[]} files In the order of those bytes.
 */

/**
 * The data of a job `search` on `COLLECTION_QUEUE`. Its result is an array of matches.
 * @typedef {object} Shard
 * @property {string} location The collection's path or URL.
 * @property {import('lzslice/collection').CollectionInfo} info Its totals when the search began.
 * @property {string} pattern
 * @property {{ index: number, count: number }} shard
 * @property {number} limit
 */

export const QUEUE = 'lzslice-ranges';
export const COLLECTION_QUEUE = 'lzslice-collections';

export const connection = { url: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379' };
