// Continues a CRC-32 over bytes of which only the CRC-32 and the length are left. A CRC is a polynomial over GF(2), and
// n further bytes multiply the earlier one by x^8n. That power takes log n squarings.

/** The generator without its highest term. In all these words, the highest bit is the coefficient of x^0. */
const GENERATOR = 0xedb88320;
const X_TO_THE_8 = 0x00800000;

function multiply(a: number, b: number): number {
  let product = 0;
  for (let bits = a, term = b; bits !== 0; bits <<= 1) {
    if (bits >>> 31) product ^= term;
    term = (term >>> 1) ^ (term & 1 ? GENERATOR : 0);
  }
  return product;
}

/** What `checksum(bytes, previous)` gives, from `checksum(bytes)` and the number of the bytes. */
export function continueChecksum(previous: number, crc: number, length: number): number {
  let shifted = previous;
  for (let rest = length, power = X_TO_THE_8; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) shifted = multiply(shifted, power);
    power = multiply(power, power);
  }
  return (shifted ^ crc) >>> 0;
}
