// The leaves of the saved form, chunk by chunk. Reading gives back the very bytes that the grammar held, so that nothing
// is learned or split into tokens again.

import { alignUp } from '../../../base/bits';
import { ensure } from '../../../base/host';
import { Bytes } from '../../../base/memory/list';
import { isSet, Span, unset } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { Grammar, MAX_LEAF } from '../layout';
import {
  dictionaryEntry,
  entryLength,
  MAX_TOKEN_LENGTH,
  MAX_TOKENS,
  packedBytes,
  packTokens,
  tokenAt,
  tokenWidth,
} from '../leaves';
import { Effort, pushByte, pushNumber, Source, StreamReader, StreamWriter } from './streams';
import { TOKEN_STREAMS, TokenReader, TokenWriter } from './token-copies';

/** More plain bytes than this in one chunk have defied tokens, and a long search for copies is wasted on them. */
const MAX_SEARCHED_BYTES: u32 = 1 << 22;

/** Leaves in a slice: a few milliseconds. */
const SLICE: u32 = 1 << 14;

/** Every part has the lengths and bytes of its plain leaves. With tokens, the dictionary and each leaf's count follow. */
const PLAIN_STREAMS: u32 = 2;
const MIXED_STREAMS: u32 = PLAIN_STREAMS + 3 + TOKEN_STREAMS;

function writeDictionary(dictionary: usize, tokenCount: u32, streams: StreamWriter): void {
  const lengths = new Bytes(tokenCount);
  let size: u32 = 0;
  for (let token: u32 = 0; token < tokenCount; token++) {
    const length = entryLength(load<u32>(dictionary + 4 * token));
    pushByte(lengths, length - 1);
    size += length;
  }
  const strings = new Bytes(size);
  strings.append(dictionary + 4 * tokenCount, size);
  streams.push(lengths, Effort.Low);
  streams.push(strings, Effort.High);
}

/** Writes one part: a chunk, or after the last one the open leaves. */
@unmanaged
export class LeafWriter {
  /** The leaves that are still to be sorted into the streams. */
  private next: u32;
  private readonly end: u32;
  private readonly tokenCount: u32;
  private readonly dictionary: usize;
  private readonly leafTokens: Bytes = new Bytes(1024);
  private readonly plainLengths: Bytes = new Bytes(1024);
  private readonly plain: Bytes = new Bytes(1024);
  private readonly tokens: Span<u16>;
  private count: u32 = 0;
  private copies: TokenWriter | null = null;

  /** The queue is idle. */
  constructor(
    private readonly grammar: Grammar,
    part: u32,
    private readonly streams: StreamWriter,
  ) {
    const isChunk = part < grammar.used.chunks;
    const first: u32 = part > 0 ? grammar.chunks[part - 1].endLeaf : 0;
    const end = isChunk ? grammar.chunks[part].endLeaf : grammar.used.leaves;
    const tokenCount: u32 = isChunk ? grammar.chunks[part].tokenCount : 0;
    this.next = first;
    this.end = end;
    this.tokenCount = tokenCount;
    this.dictionary = isChunk ? grammar.dictionaries + grammar.chunks[part].dictionary : 0;
    this.tokens = Span.allocate<u16>(tokenCount > 0 ? grammar.leafStarts[end] - grammar.leafStarts[first] : 0);
    pushNumber(streams.saved, end - first);
    pushNumber(streams.saved, tokenCount);
  }

  /** Does a slice, and returns whether all its streams are queued. */
  advance(): bool {
    const streams = this.streams;
    const copies = this.copies;
    if (copies === null) {
      this.sort(min(this.next + SLICE, this.end));
      if (this.next < this.end) return false;
      streams.push(this.plainLengths, Effort.High);
      streams.push(this.plain, this.plain.size > MAX_SEARCHED_BYTES ? Effort.Low : Effort.High);
      if (this.tokenCount > 0) {
        writeDictionary(this.dictionary, this.tokenCount, streams);
        streams.push(this.leafTokens, Effort.Low);
        this.copies = new TokenWriter(this.tokens, this.count);
        return false;
      }
      this.leafTokens.release();
    } else if (!copies.advance(streams)) return false;
    this.tokens.release();
    return true;
  }

  private sort(end: u32): void {
    const grammar = this.grammar;
    const starts = grammar.leafStarts;
    const width = tokenWidth(this.tokenCount);
    const tokens = this.tokens;
    let count = this.count;
    countSteps(end - this.next);
    for (let id = this.next; id < end; id++) {
      const source = grammar.payload + starts[id];
      const size = starts[id + 1] - starts[id];
      // A token is at least a byte wide, so the padding of the last byte holds none.
      const own: u32 = size === grammar.leafLength(id) ? 0 : (8 * size) / width;
      for (let i: u32 = 0; i < own; i++) tokens[count++] = u16(tokenAt(source, i * width, width));
      pushByte(this.leafTokens, own);
      if (own > 0) continue;
      pushByte(this.plainLengths, size - 1);
      this.plain.append(source, size);
    }
    this.count = count;
    this.next = end;
  }
}

/** Appends the dictionary to the grammar's, and returns each token's length. */
function readDictionary(grammar: Grammar, streams: StreamReader, tokenCount: u32): Span<u8> {
  const used = grammar.used;
  const savedLengths = streams.take();
  const strings = streams.take();
  const size = alignUp(4 * u64(tokenCount) + strings.remaining, 4);
  ensure(size <= u64(grammar.capacity.dictionaryBytes - used.dictionaryBytes));
  const dictionary = grammar.dictionaries + used.dictionaryBytes;
  const lengths = Span.allocate<u8>(tokenCount);
  let offset = 4 * tokenCount;
  for (let token: u32 = 0; token < tokenCount; token++) {
    const length = savedLengths.byte() + 1;
    ensure(length <= MAX_TOKEN_LENGTH);
    lengths[token] = u8(length);
    store<u32>(dictionary + 4 * token, dictionaryEntry(offset, length));
    offset += length;
  }
  memory.copy(dictionary + 4 * tokenCount, strings.take(offset - 4 * tokenCount), offset - 4 * tokenCount);
  savedLengths.close();
  strings.close();
  used.dictionaryBytes += u32(size);
  return lengths;
}

/** Returns the address for the leaf's stored bytes. */
function appendLeaf(grammar: Grammar, length: u32, size: u32): usize {
  const used = grammar.used;
  ensure(size <= grammar.capacity.payloadBytes - used.payloadBytes);
  const address = grammar.payload + used.payloadBytes;
  used.payloadBytes += size;
  grammar.leafLengths[used.leaves++] = u8(length - 1);
  grammar.leafStarts[used.leaves] = used.payloadBytes;
  return address;
}

/** Appends what one `LeafWriter` wrote to a grammar. */
@unmanaged
export class LeafReader {
  private readonly leafCount: u32;
  private readonly tokenCount: u32;
  private done: u32 = 0;
  private plainLengths: Source = unset<Source>();
  private plain: Source = unset<Source>();
  /** The rest is for a part with tokens. By token: its length. */
  private lengths: Span<u8> = unset<Span<u8>>();
  private leafTokens: Source = unset<Source>();
  /** By leaf: its number of tokens. */
  private counts: Span<u8> = unset<Span<u8>>();
  private copies: TokenReader = unset<TokenReader>();
  /** The tokens of the next leaf. */
  private tokens: Span<u16> = unset<Span<u16>>();

  /** It advances only while the queue is idle. */
  constructor(
    private readonly grammar: Grammar,
    private readonly streams: StreamReader,
  ) {
    const leafCount = streams.saved.number();
    const tokenCount = streams.saved.number();
    const used = grammar.used;
    ensure(leafCount <= grammar.capacity.leaves - used.leaves && tokenCount <= MAX_TOKENS);
    this.leafCount = leafCount;
    this.tokenCount = tokenCount;
    streams.ask(tokenCount > 0 ? MIXED_STREAMS : PLAIN_STREAMS);
    const isChunk = used.chunks < grammar.capacity.chunks;
    ensure(isChunk ? leafCount > 0 : tokenCount === 0);
    if (isChunk) {
      const chunk = grammar.chunks[used.chunks++];
      chunk.endLeaf = used.leaves + leafCount;
      chunk.dictionary = used.dictionaryBytes;
      chunk.tokenCount = tokenCount;
    }
  }

  /** Does a slice, and returns whether it was the last. */
  advance(): bool {
    const hasTokens = this.tokenCount > 0;
    if (!isSet(this.plain)) this.open();
    if (hasTokens && this.copies.read()) return false;
    const end = min(this.done + SLICE, this.leafCount);
    countSteps(end - this.done);
    for (let leaf = this.done; leaf < end; leaf++) {
      if (hasTokens && this.counts[leaf] > 0) this.readTokens(this.counts[leaf]);
      else {
        const length = this.plainLengths.byte() + 1;
        memory.copy(appendLeaf(this.grammar, length, length), this.plain.take(length), length);
      }
    }
    this.done = end;
    if (end < this.leafCount) return false;
    this.plainLengths.close();
    this.plain.close();
    if (hasTokens) {
      this.copies.close();
      this.leafTokens.close();
      this.lengths.release();
    }
    return true;
  }

  private open(): void {
    const streams = this.streams;
    this.plainLengths = streams.take();
    this.plain = streams.take();
    if (this.tokenCount === 0) return;
    this.lengths = readDictionary(this.grammar, streams, this.tokenCount);
    this.leafTokens = streams.take();
    const counts = Span.at<u8>(this.leafTokens.take(this.leafCount));
    let total: u64 = 0;
    for (let leaf: u32 = 0; leaf < this.leafCount; leaf++) total += counts[leaf];
    ensure(total <= u64(this.grammar.capacity.payloadBytes));
    this.counts = counts;
    this.copies = new TokenReader(streams, u32(total));
    this.tokens = this.copies.tokens;
  }

  /** Appends a leaf of so many tokens. */
  private readTokens(count: u32): void {
    const tokens = this.tokens;
    const tokenCount = this.tokenCount;
    const lengths = this.lengths;
    const width = tokenWidth(tokenCount);
    let length: u32 = 0;
    for (let i: u32 = 0; i < count; i++) {
      ensure(u32(tokens[i]) < tokenCount);
      length += lengths[tokens[i]];
    }
    const size = packedBytes(count, width);
    ensure(size < length && length <= MAX_LEAF);
    packTokens(appendLeaf(this.grammar, length, size), tokens, count, width);
    this.tokens = Span.at<u16>(tokens.address(count));
  }
}
