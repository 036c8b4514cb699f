// The entry `lzslice/grep`. Every name here is promised to keep working.

export { grep, grepCount } from './grep/grep.js';
export type * from './grep/types.js';
