// Seals open leaves into a chunk: learns a dictionary from a sample of them, and writes each as tokens where that is
// shorter. It takes linear time, and the result depends on the leaves and their order alone.
//
// The leaves stay in their store, which is in another memory. Each pass asks for them a batch at a time, as
// store/outline.ts describes batches, so the sealer holds little more than its output.

import { alignUp, bitLength } from '../../../base/bits';
import { markArena, rewindArena } from '../../../base/memory/arena';
import { Bytes } from '../../../base/memory/list';
import { Span, unset } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { MAX_LEAF } from '../layout';
import { dictionaryEntry, MAX_TOKEN_LENGTH, MAX_TOKENS, packedBytes, packTokens, tokenWidth } from '../leaves';
import { Sealed } from './chunks';
import { Trainer } from './trainer';
import { Vocabulary } from './vocabulary';

export enum SealPass {
  /** Learns the tokens from a sample. */
  Train,
  /** Tells from a smaller sample whether tokens are worth the work. */
  Probe,
  /** Splits every leaf into tokens. */
  Split,
  /** Writes the leaves with the tokens' final numbers. It reads none. */
  Write,
}

/** A dictionary has at most one token for this many bytes, beyond which a token costs more than it saves. */
const BYTES_PER_TOKEN: u32 = 64;

/** Training reads at most this many leaves. */
const SAMPLE: u32 = 1 << 16;

/** A prime, so that steps of this size visit every leaf once, from all over the chunk. */
const SAMPLE_STEP: u32 = 2654435761;

/** The probe reads at least one leaf in this many. */
const PROBE_STEP: u32 = 64;

/** Tokens are sorted by their uses, up to this many. */
const MAX_USES: u32 = 1 << 12;

@unmanaged
export class Sealer {
  private readonly vocabulary: Vocabulary;
  private readonly trainer: Trainer;
  private readonly ids: Bytes = new Bytes(64);
  /** The bytes of the probe's leaves, as they are and as tokens. */
  private probedBytes: u32 = 0;
  private probedPackedBytes: u32 = 0;
  /** By token: its uses, and after `writeDictionary` its number in the chunk. */
  private readonly uses: Span<u32>;
  /** It has room for the largest dictionary, then the drafts. The finished leaves overwrite those from below. */
  private readonly chunk: Bytes;
  /** A leaf's draft is 16-bit words: the number of its tokens, and those; or 0, its length, and its plain bytes. */
  private readonly drafts: Span<u16>;
  private draftWords: u32 = 0;
  /** The next draft to write, and where the leaves' sizes start in the chunk. */
  private draft: Span<u16> = unset<Span<u16>>();
  private sizes: u32 = 0;

  constructor(
    /** Of the arena, from before anything of this sealer's. */
    readonly mark: usize,
    private readonly firstLeaf: u32,
    private readonly leafCount: u32,
    private readonly plainBytes: u32,
  ) {
    const capacity = min(MAX_TOKENS, u32(1) << bitLength(max<u32>(plainBytes / BYTES_PER_TOKEN, 512) - 1));
    const vocabulary = new Vocabulary(capacity);
    const front = u32(alignUp(offsetof<Sealed>() + (4 + MAX_TOKEN_LENGTH) * capacity + leafCount, 4));
    const chunk = new Bytes(front + 2 * plainBytes + 4 * leafCount);
    this.vocabulary = vocabulary;
    this.trainer = new Trainer(vocabulary, capacity);
    this.uses = Span.zeroed<u32>(capacity);
    this.chunk = chunk;
    this.drafts = Span.at<u16>(chunk.address + front);
  }

  /** The number of leaves in a pass, once those before it are done. */
  lengthOf(pass: SealPass): u32 {
    if (pass === SealPass.Train) return min(this.leafCount, SAMPLE);
    if (pass === SealPass.Probe) return (this.leafCount - 1) / this.strideOf(pass) + 1;
    return this.isWorthwhile ? this.leafCount : 0;
  }

  idsOf(pass: SealPass, from: u32, to: u32): Bytes {
    const stride = u64(this.strideOf(pass));
    this.ids.size = 0;
    this.ids.extend(4 * (to - from));
    const ids = Span.at<u32>(this.ids.address);
    for (let i = from; i < to; i++) ids[i - from] = this.firstLeaf + u32((stride * i) % this.leafCount);
    return this.ids;
  }

  read(pass: SealPass, batch: Bytes): void {
    for (let next = batch.address, end = next + batch.size; next < end;) {
      const length = u32(load<u8>(next++)) + 1;
      if (pass !== SealPass.Train) this.split(pass, next, length);
      else if (!this.vocabulary.isFull) this.trainer.learn(next, length);
      next += length;
    }
    countSteps(batch.size / 16);
    batch.release();
  }

  /** Writes the leaves [from, to). No leaf is longer than its draft, so writing never overtakes reading. */
  write(from: u32, to: u32): void {
    const chunk = this.chunk;
    if (from === 0) this.openChunk();
    const width = tokenWidth(this.sealed.tokenCount);
    const tokens = Span.allocate<u16>(MAX_LEAF);
    let draft = this.draft;
    countSteps(to - from);
    for (let leaf = from; leaf < to; leaf++) {
      const count = u32(draft[0]);
      const size = count > 0 ? packedBytes(count, width) : u32(draft[1]);
      if (count > 0) {
        for (let i: u32 = 0; i < count; i++) tokens[i] = u16(this.uses[draft[1 + i]]);
        packTokens(chunk.address + chunk.extend(size), tokens, count, width);
      } else chunk.append(draft.address(2), size);
      store<u8>(chunk.address + this.sizes + leaf, size - 1);
      this.sealed.payloadBytes += size;
      draft = Span.at<u16>(draft.address(count > 0 ? 1 + count : 2 + (size + 1) / 2));
    }
    this.draft = draft;
  }

  /** The chunk, as `Sealed` describes it. */
  finish(): Bytes {
    const sealed = this.sealed;
    if (sealed.dictionaryBytes + sealed.payloadBytes >= this.plainBytes) sealed.keepPlain();
    return this.chunk;
  }

  @inline private get sealed(): Sealed {
    return changetype<Sealed>(this.chunk.address);
  }

  private openChunk(): void {
    this.chunk.extendZeroed(offsetof<Sealed>());
    this.sealed.leafCount = this.leafCount;
    if (!this.isWorthwhile) return;
    this.writeDictionary(this.sealed);
    this.sizes = this.chunk.extend(this.leafCount);
    this.draft = this.drafts;
  }

  private get isWorthwhile(): bool {
    return this.probedPackedBytes < this.probedBytes - this.probedBytes / 16;
  }

  private strideOf(pass: SealPass): u32 {
    if (pass === SealPass.Train) return SAMPLE_STEP;
    return pass === SealPass.Probe ? min(PROBE_STEP, 1 + this.leafCount / 1024) : 1;
  }

  /** Drafts a leaf. The probe only notes what that would save. */
  private split(pass: SealPass, bytes: usize, length: u32): void {
    const vocabulary = this.vocabulary;
    const draft = Span.at<u16>(this.drafts.address(this.draftWords));
    let count: u32 = 0;
    for (let next = bytes, end = bytes + length; next < end; next += vocabulary.matchLength) {
      draft[++count] = u16(vocabulary.longest(next, u32(end - next)));
    }
    const packed = packedBytes(count, tokenWidth(vocabulary.count));
    if (pass === SealPass.Probe) {
      this.probedBytes += length;
      this.probedPackedBytes += min(length, packed);
    } else if (packed < length) {
      draft[0] = u16(count);
      for (let i: u32 = 1; i <= count; i++) this.uses[draft[i]]++;
      this.draftWords += 1 + count;
    } else {
      draft[0] = 0;
      draft[1] = u16(length);
      memory.copy(draft.address(2), bytes, length);
      this.draftWords += 2 + (length + 1) / 2;
    }
  }

  /** Numbers the tokens that are used from the most used down, which makes their high bytes cheap to save. */
  private writeDictionary(sealed: Sealed): void {
    const chunk = this.chunk;
    const vocabulary = this.vocabulary;
    const uses = this.uses;
    const places = Span.zeroed<u32>(MAX_USES + 1);
    for (let token: u32 = 0; token < vocabulary.count; token++) places[min(uses[token], MAX_USES)]++;
    let count: u32 = 0;
    for (let used = MAX_USES; used > 0; used--) {
      const first = count;
      count += places[used];
      places[used] = first;
    }
    const start = chunk.extend(4 * count);
    // At first each entry holds its token's old number.
    const entries = Span.at<u32>(chunk.address + start);
    for (let token: u32 = 0; token < vocabulary.count; token++) {
      if (uses[token] === 0) continue;
      uses[token] = places[min(uses[token], MAX_USES)]++;
      entries[uses[token]] = token;
    }
    for (let number: u32 = 0; number < count; number++) {
      const token = entries[number];
      const length = vocabulary.lengths[token];
      entries[number] = dictionaryEntry(chunk.size - start, length);
      chunk.append(vocabulary.stringOf(token), length);
    }
    chunk.extendZeroed(alignUp(chunk.size, 4) - chunk.size);
    sealed.tokenCount = count;
    sealed.dictionaryBytes = chunk.size - start;
  }
}

export function sealOpen(firstLeaf: u32, leafCount: u32, plainBytes: u32): Sealer {
  const mark = markArena();
  return new Sealer(mark, firstLeaf, leafCount, plainBytes);
}

export function sealPassLength(sealer: Sealer, pass: SealPass): u32 {
  return sealer.lengthOf(pass);
}

/** The 32-bit ids of the leaves [from, to) of a pass, which are good until the next call. */
export function sealLeafIds(sealer: Sealer, pass: SealPass, from: u32, to: u32): Bytes {
  return sealer.idsOf(pass, from, to);
}

/** Takes over the batch of those leaves. */
export function sealRead(sealer: Sealer, pass: SealPass, batch: Bytes): void {
  sealer.read(pass, batch);
}

/** The last pass, which must run at least once. */
export function sealWrite(sealer: Sealer, from: u32, to: u32): void {
  sealer.write(from, to);
}

export function sealFinish(sealer: Sealer): Bytes {
  return sealer.finish();
}

/** Of what `sealFinish` returned, which ends with its payload. */
export function sealPayloadBytes(chunk: Bytes): u32 {
  return changetype<Sealed>(chunk.address).payloadBytes;
}

/** Frees all that was allocated since `sealOpen`, so that the next chunk touches the same pages. */
export function sealClose(sealer: Sealer): void {
  rewindArena(sealer.mark);
}
