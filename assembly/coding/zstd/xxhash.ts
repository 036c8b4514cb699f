// XXH64 with seed 0, whose low half is a frame's checksum.

const PRIME_1: u64 = (u64(0x9e3779b1) << 32) | 0x85ebca87;
const PRIME_2: u64 = (u64(0xc2b2ae3d) << 32) | 0x27d4eb4f;
const PRIME_3: u64 = (u64(0x165667b1) << 32) | 0x9e3779f9;
const PRIME_4: u64 = (u64(0x85ebca77) << 32) | 0xc2b2ae63;
const PRIME_5: u64 = (u64(0x27d4eb2f) << 32) | 0x165667c5;

/** The four lanes take so many bytes at a time. */
const STRIPE: u32 = 32;

function round(lane: u64, word: u64): u64 {
  return rotl(lane + word * PRIME_2, 31) * PRIME_1;
}

function merge(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * PRIME_1 + PRIME_4;
}

/** Takes the content piece by piece. What a piece leaves of a stripe must still lie just before the next piece. */
@unmanaged
export class Checksum {
  private a: u64 = PRIME_1 + PRIME_2;
  private b: u64 = PRIME_2;
  private c: u64 = 0;
  private d: u64 = u64(0) - PRIME_1;
  private size: u64 = 0;

  add(address: usize, size: u32): void {
    const end = address + size;
    let a = this.a;
    let b = this.b;
    let c = this.c;
    let d = this.d;
    for (address -= usize(this.size) % STRIPE; end - address >= STRIPE; address += STRIPE) {
      a = round(a, load<u64>(address));
      b = round(b, load<u64>(address, 8));
      c = round(c, load<u64>(address, 16));
      d = round(d, load<u64>(address, 24));
    }
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
    this.size += size;
  }

  /** `end` is the address after the last piece. */
  finish(end: usize): u32 {
    let hash = PRIME_5;
    if (this.size >= STRIPE) {
      hash = rotl(this.a, 1) + rotl(this.b, 7) + rotl(this.c, 12) + rotl(this.d, 18);
      hash = merge(merge(merge(merge(hash, this.a), this.b), this.c), this.d);
    }
    hash += this.size;
    let address = end - (usize(this.size) % STRIPE);
    for (; end - address >= 8; address += 8) hash = rotl(hash ^ round(0, load<u64>(address)), 27) * PRIME_1 + PRIME_4;
    if (end - address >= 4) {
      hash = rotl(hash ^ (u64(load<u32>(address)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
      address += 4;
    }
    for (; address < end; address++) hash = rotl(hash ^ (u64(load<u8>(address)) * PRIME_5), 11) * PRIME_1;
    hash = (hash ^ (hash >> 33)) * PRIME_2;
    hash = (hash ^ (hash >> 29)) * PRIME_3;
    return u32(hash ^ (hash >> 32));
  }
}
