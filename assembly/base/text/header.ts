// What a query is told about its index.
//
// An index is one position-independent block: a header, the backend's structure, and the text if kept. src/wasm/block.ts
// writes that header. The versions of an edited text share a block, so each query on one gets a header of its own, in
// its arena. No query writes to the block.

import { Bytes } from '../memory/list';
import { Span } from '../memory/span';

/** The numbers are those of the saved format. */
export enum Backend {
  /** A bare text, for queries without an index. */
  None = 0,
  Cdawg = 1,
  Rlbwt = 2,
  SuffixTree = 3,
  Grammar = 4,
}

export const HEADER_BYTES: usize = 64;

@unmanaged
export class IndexHeader {
  backend: Backend;
  /** Of the text. */
  length: u32;
  structureBytes: u32;
  /** From the block to the text, or 0 if it is not kept. */
  textOffset: u32;
  /** In a grammar, the symbol of the text. It means nothing if the text is empty. */
  root: u32;
  /** From this header to the block, which is 0 for the one that opens it. It may wrap around. */
  blockOffset: u32;

  @inline get block(): usize {
    return changetype<usize>(this) + this.blockOffset;
  }

  @inline get structure(): usize {
    return this.block + HEADER_BYTES;
  }

  @inline get keepsText(): bool {
    return this.textOffset !== 0;
  }

  @inline get text(): Span<u8> {
    return Span.at<u8>(this.block + this.textOffset);
  }
}

/** A header for a text without an index. */
export function bareText(text: Bytes): IndexHeader {
  const header = new IndexHeader();
  header.length = text.size;
  header.textOffset = u32(text.address - changetype<usize>(header));
  return header;
}
