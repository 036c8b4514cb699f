// The greedy parse of a range into copies, in O(n) time. src/backends/phrases.ts runs the passes in order.
//
// Sorting the digest gives each position its longest match as far as its head, and anchors.ts finds a longer one. So a
// repetitive text is read a few times in order, and only its digest is sorted. Where the digest would be large, or the
// walks among the anchors long, the text is parsed in one piece.

import { Bytes } from '../../base/memory/list';
import { isSet, Span, unset } from '../../base/memory/span';
import { Neighbours, NOWHERE, Sources } from '../../structures/suffix/neighbours';
import { SortLevel } from '../../structures/suffix/sais';
import { Anchors } from './anchors';
import { Chunks, Entry, WINDOW } from './chunks';

export enum PhraseScheme {
  Lz77 = 0,
  Lz76 = 1,
  Relative = 2,
}

@unmanaged
export class Parse {
  /** A u32 for each phrase. */
  readonly lengths: Bytes = new Bytes(1024);
  /** An f64 for each phrase. */
  readonly sourcesFound: Bytes = new Bytes(1024);
  readonly sources: Sources;
  /** These three are unset for a text in one piece. */
  chunks: Chunks = unset<Chunks>();
  anchors: Anchors = unset<Anchors>();
  /** For each byte of the digest, the number of its entry. */
  entryAt: Span<u32> = unset<Span<u32>>();
  /** Of the digest. */
  suffixes: Span<u32> = unset<Span<u32>>();
  neighbours: Neighbours = unset<Neighbours>();
  /** The entry that was named last. */
  named: Entry = unset<Entry>();
  /** Where the next phrase starts, and the number of the chunk there. */
  position: u32 = 0;
  chunk: u32 = 0;
  /** The longest match at that position so far. */
  matchSource: u32 = NOWHERE;
  matchLength: u32 = 0;

  constructor(
    text: Bytes,
    rangeLength: u32,
    readonly scheme: PhraseScheme,
    /** Where the range and the base lie in the text that they are from. */
    readonly rangeStart: u32,
    readonly baseStart: u32,
  ) {
    this.sources = new Sources(Span.at<u8>(text.address), text.size, rangeLength, scheme !== PhraseScheme.Relative);
  }

  consider(source: u32): void {
    const length = this.sources.matchWith(source, this.position);
    if (length <= this.matchLength) return;
    this.matchLength = length;
    this.matchSource = source;
  }

  considerNeighbours(slot: u32): void {
    this.consider(this.neighbours.below[slot]);
    this.consider(this.neighbours.above[slot]);
  }

  considerChunks(): void {
    const list = this.chunks.list;
    const position = this.position;
    while (this.chunk + 1 < list.count && list[this.chunk + 1].start <= position) this.chunk++;
    const entry = this.chunks.entries[list[this.chunk].entry];
    const inside = position - list[this.chunk].start;
    if (this.sources.allows(entry.origin + inside, position)) this.consider(entry.origin + inside);
    else this.considerNeighbours(entry.offset + inside);
    const matchEnd = position + this.matchLength;
    if (this.chunk + 1 < list.count && inside + this.matchLength >= entry.size && matchEnd < this.sources.rangeEnd) {
      this.consider(this.anchors.sourceOf(position, this.chunk + 1, this.matchLength));
    }
  }

  pushPhrase(): void {
    const rangeEnd = this.sources.rangeEnd;
    const source = this.matchSource;
    const isExtended = this.scheme === PhraseScheme.Lz76 || this.matchLength === 0;
    const length = min(this.matchLength + u32(isExtended), rangeEnd - this.position);
    const inText = source < rangeEnd ? this.rangeStart + source : this.baseStart + (source - rangeEnd);
    const lengthOffset = this.lengths.extend(4);
    const sourceOffset = this.sourcesFound.extend(8);
    store<u32>(this.lengths.address + lengthOffset, length);
    store<f64>(this.sourcesFound.address + sourceOffset, source === NOWHERE ? -1 : f64(inText));
    this.position += length;
    this.matchSource = NOWHERE;
    this.matchLength = 0;
  }
}

/** `text` has the range, which is not empty, and then the base. */
export function parseOpen(text: Bytes, rangeLength: u32, scheme: PhraseScheme, rangeStart: u32, baseStart: u32): Parse {
  return new Parse(text, rangeLength, scheme, rangeStart, baseStart);
}

/** n steps, which are left out for a text in one piece. Returns whether the chunks pay so far. */
export function parseCut(parse: Parse, from: u32, to: u32): bool {
  if (from === 0) parse.chunks = new Chunks(parse.sources);
  parse.chunks.cut(from, to);
  return parse.chunks.pays;
}

/** Returns the sort of the digest. */
export function parseSortDigest(parse: Parse): SortLevel {
  const chunks = parse.chunks;
  const length = isSet(chunks) ? chunks.digest.size : parse.sources.length;
  parse.suffixes = Span.allocate<u32>(length);
  const digest = isSet(chunks) ? chunks.digest.address : parse.sources.text.address();
  return new SortLevel(digest, false, length, 256, parse.suffixes);
}

/** A step for each byte of the digest. It also names the entries. */
export function parseNeighbours(parse: Parse, from: u32, to: u32): void {
  const chunks = parse.chunks;
  if (from === 0) openNeighbours(parse);
  const neighbours = parse.neighbours;
  for (let rank = from; rank < to; rank++) {
    const slot = parse.suffixes[rank];
    let position = slot;
    if (isSet(chunks)) {
      const number = parse.entryAt[slot];
      const entry = chunks.entries[number];
      const inside = slot - entry.offset;
      if (inside === 0) name(parse, entry);
      // The window at a chunk's end belongs to the next chunk.
      if (inside + WINDOW >= entry.size && number + 1 < chunks.entries.count) continue;
      position = entry.origin + inside;
    }
    neighbours.add(slot, position);
  }
}

function openNeighbours(parse: Parse): void {
  const chunks = parse.chunks;
  const slots = isSet(chunks) ? chunks.digest.size : parse.sources.rangeEnd;
  parse.neighbours = new Neighbours(parse.sources, Span.allocate<u32>(slots), Span.allocate<u32>(slots));
  if (!isSet(chunks)) return;
  parse.entryAt = Span.allocate<u32>(slots);
  for (let number: u32 = 0, slot: u32 = 0; number < chunks.entries.count; number++) {
    for (const end = slot + chunks.entries[number].size; slot < end; slot++) parse.entryAt[slot] = number;
  }
}

/** Entries come in sorted order, so those with equal bytes come in a row. */
function name(parse: Parse, entry: Entry): void {
  const chunks = parse.chunks;
  const last = parse.named;
  entry.name = isSet(last) ? last.name + u32(!chunks.holds(last, chunks.digest.address + entry.offset, entry.size)) : 0;
  parse.named = entry;
}

/** Returns the sort of the chunks' names. */
export function parseSortAnchors(parse: Parse): SortLevel {
  parse.anchors = new Anchors(parse.sources, parse.chunks);
  return parse.anchors.level;
}

/** A step for each byte of the range. Returns false once the walks have used up their credit. */
export function parsePhrases(parse: Parse, from: u32, to: u32): bool {
  const isCut = isSet(parse.chunks);
  if (isCut && from === 0) parse.anchors.compare();
  while (parse.position < to) {
    if (isCut) parse.considerChunks();
    else parse.considerNeighbours(parse.position);
    parse.pushPhrase();
  }
  return !isCut || parse.anchors.credit >= 0;
}
