// The public types of `lzslice/fasta`.

import type { LoadOptions } from '../base/types.js';
import type { AddOptions, NewDocument, OnError } from '../collection/types.js';

/** A FASTA file to add. Its source may be packed by gzip, bgzip or zstd. */
export type FastaFile = NewDocument;

/** Options of `addFasta`. */
export type AddFastaOptions = Omit<AddOptions, 'onError'>;

/** What `addFasta` put in. */
export interface AddedFasta {
  /** The number of files. */
  files: number;
  /** The number of their records. */
  records: number;
  /** The sum of those records' lengths. */
  bases: number;
}

/** Options of `restoreFasta`. */
export interface RestoreFastaOptions extends LoadOptions {
  /** With it, a record that has been removed, replaced or appended to is left out, and the others are given. */
  onMissing?: ((name: string) => void) | undefined;
}

/** Options of `readRegion`. */
export interface RegionOptions extends LoadOptions {
  /** Gives the other strand. */
  reverseComplement?: boolean | undefined;
}

/** Options of `streamRegions`. */
export interface StreamRegionsOptions extends RegionOptions {
  /** The bases on a line: 60 by default. */
  width?: number | undefined;
  /** Is told of each region that reaches outside its record, with that record's length. */
  onOutside?: ((region: string, length: number) => void) | undefined;
}

/** A part of a record. */
export interface Region {
  /** The record's name. */
  name: string;
  /** The position of its first base, from 0. */
  start: number;
  /** The position after its last base, which is never past the record's end. */
  end: number;
  /** In the case that the file had, without line ends. */
  bases: Uint8Array<ArrayBuffer>;
}

/** Options of `locate`. */
export interface LocateOptions extends LoadOptions {
  /** The most bases that may differ from the motif: from 0, the default, to 3. */
  mismatches?: number | undefined;
  /** Only these records. */
  names?: string | Iterable<string> | undefined;
  /** Only the records whose names start so. */
  prefix?: string | undefined;
  /** Is told of each part of a record that cannot be read, and the search goes on after that part. */
  onError?: OnError | undefined;
}

/** An occurrence of a motif. Its positions are on the forward strand, as in BED. */
export interface Place {
  /** The record's name. */
  name: string;
  /** The position of its first base, from 0. */
  start: number;
  /** The position after its last base. */
  end: number;
  /** `'-'` if it is the motif's reverse complement that occurs there. */
  strand: '+' | '-';
  /** The number of bases that differ from the motif. */
  mismatches: number;
}
