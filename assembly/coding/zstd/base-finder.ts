// Finds the long stretches that a delta shares with its base, wherever they have moved.
//
// The match finder's tables hold the latest positions, so much new text pushes the base out of them. This table holds
// evenly spaced samples of the base, and never changes. The content is looked up at a spacing that is coprime to theirs,
// so a shared stretch that is as long as the product of the two has a sample that is looked up.

import { bitLength, hash, reduce } from '../../base/bits';
import { Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { commonPrefix } from '../../base/text/compare';
import { GreedyFinder } from './greedy-finder';

const KEY_BYTES: u32 = 32;
const LOOKUP_SPACING: u32 = 7;

/** Samples lie 2^this bytes apart, or further if there would be over 2^MAX_SAMPLE_BITS of them. */
const MIN_SPACING_BITS: u32 = 6;
const MAX_SAMPLE_BITS: u32 = 20;

/** A shorter stretch may well stand in the way of a better match, and is left to the match finder. */
const MIN_LENGTH: u32 = 256;

/** The bytes of the base that one slice takes in. Any spacing divides it. */
const SLICE: u32 = 1 << 20;

@unmanaged
export class BaseFinder {
  private readonly spacing: u32;
  private readonly slots: u32;
  private readonly samples: Span<u32>;
  private learned: u32 = 0;

  /** The base is the first `baseSize` bytes of the finder's text. */
  constructor(
    private readonly finder: GreedyFinder,
    private readonly baseSize: u32,
  ) {
    const spacingBits = max(bitLength(baseSize >> MAX_SAMPLE_BITS), MIN_SPACING_BITS);
    const slots = 2 * (baseSize >> spacingBits) + 1;
    this.spacing = 1 << spacingBits;
    this.slots = slots;
    this.samples = Span.zeroed<u32>(slots);
  }

  /** Takes in a slice of the base, which is in place, and returns whether there is more. */
  learn(): bool {
    const start = this.learned;
    const end = start + min(this.baseSize - start, SLICE);
    this.finder.learn(start, end, this.baseSize);
    for (let position = start; position < end && position + KEY_BYTES <= this.baseSize; position += this.spacing) {
      this.samples[this.slotOf(position)] = position;
    }
    this.learned = end;
    return end < this.baseSize;
  }

  /** As `GreedyFinder.find`, which is left with what lies between the long stretches. */
  find(anchor: u32, end: u32): void {
    const finder = this.finder;
    const text = finder.text;
    finder.matches.count = 0;
    countSteps(end - anchor);
    for (let position = anchor; position + KEY_BYTES <= end; position += LOOKUP_SPACING) {
      const distance = position - this.samples[this.slotOf(position)];
      const address = text + position;
      if (distance > finder.maxDistance || load<u64>(address) !== load<u64>(address - distance)) continue;
      const least = max(anchor, distance);
      let start = position;
      while (start > least && load<u8>(text + start - 1) === load<u8>(text + start - 1 - distance)) start--;
      position += commonPrefix(address, address - distance, end - position);
      if (position - start < MIN_LENGTH) continue;
      anchor = finder.findBefore(anchor, start, end);
      start = max(start, anchor);
      if (start + KEY_BYTES <= position) anchor = finder.accept(anchor, start, position - start, distance, end);
      position = max(position, anchor);
    }
    finder.findBefore(anchor, end, end);
  }

  @inline private slotOf(position: u32): u32 {
    const address = this.finder.text + position;
    const first = load<u64>(address) + rotl(load<u64>(address, 8), 13);
    return reduce(hash(first + rotl(load<u64>(address, 16), 29) + rotl(load<u64>(address, 24), 43)), this.slots);
  }
}
