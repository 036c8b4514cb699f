// The pages of a paged segment, which docs/internals/collection-format.md specifies.
//
// The distinct leaves are numbered in the order of their first use, and lie in pages of leaves. The text is a sequence
// of spans, which lie in pages of spans. A span is consecutive leaves of one group, or copies of one leaf. So any byte is
// two pages away. There is no tree, since the parse is a function of the leaves.

import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { pushNumber } from '../saved/streams';

/** The leaves are divided into groups of this many. */
export const GROUP_LEAVES: u32 = 512;

/** A page of leaves has whole groups, and at most this many leaves, which are about 128 KiB of text. */
export const PAGE_LEAVES: u32 = 4 * GROUP_LEAVES;

/** A page of spans has at most this many. */
export const PAGE_SPANS: u32 = 8192;

/** Its spans have at most this many leaves together, where copies count as one. Parsing them is one slice of a load. */
export const PAGE_ITEMS: u32 = 1 << 17;

/** Three numbers of five bytes. */
export const MAX_SPAN_BYTES: u32 = 15;

export enum SpanKind {
  /** It goes on where the last span of this kind or the next one ended, and so names no leaf. */
  Further,
  /** Leaves that are used for the first time. */
  New,
  Old,
  Copies,
}

const NAMING_KINDS: u32 = 3;

/** A stretch of the text. It has its own length and line ends, so a reader finds a place without reading the leaves. */
@unmanaged
export class TextSpan {
  kind: SpanKind = SpanKind.Further;
  /** Its first leaf, unless its kind is `Further`. */
  leaf: u32 = 0;
  length: u32 = 0;
  lineEnds: u32 = 0;

  /** The fields stand side by side, so that zstd takes a span that has come before as one copy. */
  write(page: Bytes): void {
    pushNumber(page, this.kind === SpanKind.Further ? 0 : NAMING_KINDS * this.leaf + this.kind);
    pushNumber(page, this.length);
    pushNumber(page, this.lineEnds);
  }

  /** From a `Source` or a `QuickSource`. */
  read<S>(page: S): void {
    const code = page.number();
    this.kind = code === 0 ? SpanKind.Further : 1 + ((code - 1) % NAMING_KINDS);
    this.leaf = (code - 1) / NAMING_KINDS;
    this.length = page.number();
    this.lineEnds = page.number();
    ensure(this.length > 0 && this.lineEnds <= this.length);
  }
}
