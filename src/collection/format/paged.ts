// The file of a paged segment: a directory, pages of leaves, and pages of spans.
// docs/internals/collection-format.md specifies it.

import { GROUP_LEAVES, MAX_LEAF, MAX_SPAN_BYTES, PAGE_LEAVES, PAGE_SPANS, SpanTableField } from 'bridge:segment-reader';
import { CHECKSUM_BYTES, fields } from '../../format/envelope.js';
import { copyOf } from '../../wasm/bytes.js';
import { checksum } from '../../wasm/checksum.js';
import { withContent } from '../../wasm/segment-reader.js';
import { type FieldReader, malformed } from './fields.js';
import type { SegmentShape } from './rows.js';
import { sealedFormat, unseal } from './seal.js';

export const PAGED_FORMAT = sealedFormat('directory', 'S');

// For each byte of a file, so that a small one cannot claim much memory or time.
export const MAX_LEAF_BYTES = 256;
export const MAX_ITEMS = 16;

/** A zstd frame with any content takes more. */
const LEAST_PAGE_BYTES = 8;

/** Pages are numbered as they lie: first those of leaves, and then those of spans. */
export interface Directory {
  leafCount: number;
  leafBytes: number;
  leafPages: number;
  /** By page of leaves, and one more: the leaves before it. */
  firstLeaves: number[];
  /** By group of leaves: its page. */
  pageOfGroup: number[];
  /** By page, and one more: where it starts in the file. */
  offsets: number[];
  checksums: number[];
  /** By page of spans, and one more: the bytes and the line ends of the text before it. */
  positions: number[];
  lineEnds: number[];
}

export interface LeafPage {
  /** The number of its first leaf. */
  first: number;
  bytes: Uint8Array;
  /** By leaf, and one more: where it starts in `bytes`. */
  starts: Uint32Array;
}

/** As `SpanTable` in assembly/backends/grammar/paged/read.ts. */
export interface SpanPage {
  bytes: Uint8Array;
  positions: Uint32Array;
  lineEnds: Uint32Array;
  leaves: Uint32Array;
  skips: Uint32Array;
}

/** What one item adds to running sums. */
export const shareOf = (sums: ArrayLike<number>, index: number): number =>
  (sums[index + 1] as number) - (sums[index] as number);

function readSums(reader: FieldReader, count: number, first: number, least: number): number[] {
  const sums = [first];
  for (let sum = first; sums.length <= count; sums.push(sum)) {
    const value = reader.number(2 ** 32);
    if (value < least) throw malformed('a page is empty');
    sum += value;
  }
  return sums;
}

/** `opening` starts with the directory of a file of `size` bytes. */
export function readDirectory(opening: Uint8Array, size: number, shape: SegmentShape): Directory {
  return unseal(PAGED_FORMAT, opening.subarray(0, shape.directoryBytes), (reader) => {
    const leafBytes = reader.number(Math.min(shape.length, MAX_LEAF_BYTES * size));
    const mostPages = Math.floor(size / LEAST_PAGE_BYTES);
    const [leafPages, spanPages] = [reader.number(mostPages), reader.number(mostPages)];
    const firstLeaves = readSums(reader, leafPages, 0, 1);
    const pageOfGroup: number[] = [];
    for (const [page, end] of firstLeaves.slice(1).entries()) {
      const first = pageOfGroup.length * GROUP_LEAVES;
      if (first !== firstLeaves[page] || end - first > PAGE_LEAVES) throw malformed('a page has not whole groups');
      while (pageOfGroup.length * GROUP_LEAVES < end) pageOfGroup.push(page);
    }
    const leafCount = firstLeaves.at(-1) as number;
    const offsets = readSums(reader, leafPages + spanPages, shape.directoryBytes, LEAST_PAGE_BYTES);
    const [positions, lineEnds] = [readSums(reader, spanPages, 0, 1), readSums(reader, spanPages, 0, 0)];
    const checksums = offsets.slice(1).map(() => fields(reader.bytes(CHECKSUM_BYTES)).getUint32(0, true));
    const addsUp =
      offsets.at(-1) === size - CHECKSUM_BYTES &&
      positions.at(-1) === shape.length &&
      lineEnds.at(-1) === shape.lineEnds;
    if (!addsUp) throw malformed('its pages do not add up to the segment');
    return { leafCount, leafBytes, leafPages, firstLeaves, pageOfGroup, offsets, checksums, positions, lineEnds };
  });
}

export function checkedPage({ checksums }: Directory, page: number, stored: Uint8Array): Uint8Array {
  if (checksum(stored) === checksums[page]) return stored;
  throw malformed(`the checksum of its page ${page} is wrong`);
}

export function readLeafPage(directory: Directory, page: number, stored: Uint8Array): LeafPage {
  const count = shareOf(directory.firstLeaves, page);
  return withContent(checkedPage(directory, page, stored), count * (1 + MAX_LEAF), (machine, content) => ({
    first: directory.firstLeaves[page] as number,
    starts: new Uint32Array(machine.copy(machine.exports.tabulateLeaves(content, count), 4 * count + 4)),
    bytes: copyOf(machine, content),
  }));
}

export function readSpanPage(directory: Directory, page: number, stored: Uint8Array): SpanPage {
  const i = page - directory.leafPages;
  return withContent(checkedPage(directory, page, stored), PAGE_SPANS * MAX_SPAN_BYTES, (machine, content) => {
    const { positions, lineEnds, leafCount } = directory;
    const table = machine.exports.tabulateSpans(content, shareOf(positions, i), shareOf(lineEnds, i), leafCount);
    const count = machine.word(table, SpanTableField.count);
    const column = (field: number, length: number): Uint32Array =>
      new Uint32Array(machine.copy(machine.word(table, field), 4 * length));
    return {
      bytes: copyOf(machine, content),
      positions: column(SpanTableField.positions, count + 1),
      lineEnds: column(SpanTableField.lineEnds, count + 1),
      leaves: column(SpanTableField.leaves, count),
      skips: column(SpanTableField.skips, count),
    };
  });
}
