// SHA-256 (FIPS 180-4), by which a `dcz` body names its base. The runtimes have only an asynchronous one in common.

import { Span } from '../base/memory/span';

const BLOCK: u32 = 64;
const ROUNDS: u32 = 64;

/** The bytes that one slice takes in. */
const SLICE: u32 = 1 << 18;

/** The first 32 bits after the point. */
function fractionBits(value: f64): u32 {
  return u32((value - floor(value)) * 4294967296.0);
}

/** The standard takes its constants from the square and cube roots of the first primes. */
function deriveConstants(state: Span<u32>, constants: Span<u32>): void {
  for (let count: u32 = 0, prime: u32 = 2; count < ROUNDS; prime++) {
    let divisor: u32 = 2;
    while (divisor * divisor <= prime && prime % divisor !== 0) divisor++;
    if (divisor * divisor <= prime) continue;
    let root = sqrt(f64(prime));
    if (count < 8) state[count] = fractionBits(root);
    // Newton's method, which has settled by then.
    for (let step = 0; step < 8; step++) root = (2 * root + f64(prime) / (root * root)) / 3;
    constants[count++] = fractionBits(root);
  }
}

function absorb(state: Span<u32>, constants: Span<u32>, words: Span<u32>, block: usize): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  let e = state[4];
  let f = state[5];
  let g = state[6];
  let h = state[7];
  for (let i: u32 = 0; i < ROUNDS; i++) {
    let word: u32;
    if (i < 16) word = bswap(load<u32>(block + 4 * i));
    else {
      const far = words[i - 15];
      const near = words[i - 2];
      word = words[i - 16] + (rotr(far, 7) ^ rotr(far, 18) ^ (far >> 3));
      word += words[i - 7] + (rotr(near, 17) ^ rotr(near, 19) ^ (near >> 10));
    }
    words[i] = word;
    const mixed = h + constants[i] + word + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + (g ^ (e & (f ^ g)));
    const majority = (a & b) | (c & (a | b));
    h = g;
    g = f;
    f = e;
    e = d + mixed;
    d = c;
    c = b;
    b = a;
    a = mixed + (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + majority;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
  state[4] += e;
  state[5] += f;
  state[6] += g;
  state[7] += h;
}

/**
 * Runs the slices 0, 1 and so on, and returns whether this was the last. The 32 bytes of the hash are then at `state`,
 * which has room for 1 KiB of work.
 */
export function sha256(state: Span<u32>, address: usize, size: u32, slice: u32): bool {
  const constants = Span.at<u32>(state.address(8));
  const words = Span.at<u32>(constants.address(ROUNDS));
  const tail = words.address(ROUNDS);
  if (slice === 0) deriveConstants(state, constants);
  const rest = size % BLOCK;
  const whole = size - rest;
  // A set bit, zeros, and the number of bits in eight bytes.
  const tailSize = rest + 9 <= BLOCK ? BLOCK : 2 * BLOCK;
  memory.fill(tail, 0, tailSize);
  memory.copy(tail, address + whole, rest);
  store<u8>(tail + rest, 0x80);
  store<u32>(tail + tailSize - 8, bswap(size >> 29));
  store<u32>(tail + tailSize - 4, bswap(size << 3));
  for (let done = slice * SLICE; done < whole + tailSize; done += BLOCK) {
    if (done === (slice + 1) * SLICE) return false;
    absorb(state, constants, words, done < whole ? address + done : tail + (done - whole));
  }
  for (let i: u32 = 0; i < 8; i++) state[i] = bswap(state[i]);
  return true;
}
