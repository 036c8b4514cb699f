// The entry `lzslice/fasta`. Every name here is promised to keep working.

export { addFasta, removeFasta } from './fasta/add.js';
export { locate } from './fasta/locate.js';
export { readRegion, streamRegions } from './fasta/region.js';
export { restoreFasta } from './fasta/restore.js';
export type * from './fasta/types.js';
