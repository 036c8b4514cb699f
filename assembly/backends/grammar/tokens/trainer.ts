// Learns a vocabulary in one pass over a sample of leaves, as OnPair (Gargiulo and Venturini) does: it splits each leaf
// into the longest tokens known so far, and gives a token to each pair of neighbours that it has seen often enough.

import { hash, pair } from '../../../base/bits';
import { Span } from '../../../base/memory/span';
import { MAX_TOKEN_LENGTH } from '../leaves';
import { Vocabulary } from './vocabulary';

/** The low bits of a tally count sightings. The others tell pairs apart. */
const SIGHTINGS: u32 = 15;

/** The sightings that earn a pair its token. */
const THRESHOLD: u32 = 3;

@unmanaged
export class Trainer {
  /** One pair to a slot. A pair that is seen there less often than others loses its place. */
  private readonly tallies: Span<u32>;
  private readonly shift: u32;

  /** `capacity` is that of the vocabulary. */
  constructor(
    private readonly vocabulary: Vocabulary,
    capacity: u32,
  ) {
    this.tallies = Span.zeroed<u32>(4 * capacity);
    this.shift = 32 - 2 - ctz(capacity);
  }

  learn(bytes: usize, length: u32): void {
    const vocabulary = this.vocabulary;
    const end = bytes + length;
    let previous: u32 = 0;
    for (let previousLength = MAX_TOKEN_LENGTH; bytes < end;) {
      const token = vocabulary.longest(bytes, u32(end - bytes));
      const joined = previousLength + vocabulary.matchLength;
      if (joined <= MAX_TOKEN_LENGTH && this.sight(previous, token) && !vocabulary.isFull) {
        vocabulary.add(bytes - previousLength, joined);
      }
      previous = token;
      previousLength = vocabulary.matchLength;
      bytes += previousLength;
    }
  }

  /** Counts a sighting of a pair, and returns whether it has now earned a token. */
  @inline private sight(first: u32, second: u32): bool {
    const hashed = hash(pair(first, second) * 0x2c1b3c6d);
    const slot = hashed >> this.shift;
    const mark = hashed << 4;
    const tally = this.tallies[slot];
    const isSame = (tally & ~SIGHTINGS) === mark;
    const next = select(tally + 1, select(tally - 1, mark | 1, (tally & SIGHTINGS) > 1), isSame);
    const earns = (next & SIGHTINGS) >= THRESHOLD;
    this.tallies[slot] = select(0, next, earns);
    return earns;
  }
}
