// Parses texts by the words of docs/internals/grammar.md, with none of the product's code, and compares the numbers of
// distinct symbols with those in a saved index. Any other hash or rule cuts elsewhere, and so gives other numbers.

import { expect, test } from 'vitest';
import { buildIndex } from '../../src/index.ts';

const u64 = (value) => BigInt.asUintN(64, value);
const pair = (high, low) => (BigInt(high) << 32n) + BigInt(low);
const finish = (state) => Number(u64(state * 0xbf58476d1ce4e5b9n) >> 32n);

function mix(state, word) {
  const y = u64((state ^ word) * 0x9e3779b97f4a7c15n);
  return y ^ (y >> 29n);
}

function leafPrint(bytes) {
  const k = bytes.length;
  let [a, b] = [BigInt(k), pair(k, 0x85ebca6b)];
  const take = (first, second) => {
    [a, b] = [mix(a, bytes.readBigUInt64LE(first)), mix(b, bytes.readBigUInt64LE(second))];
  };
  for (let i = 0; i < k - 16; i += 16) take(i, i + 8);
  if (k >= 8) take(k >= 16 ? k - 16 : 0, k - 8);
  else b = mix(b, Buffer.concat([Buffer.alloc(8 - k), bytes]).readBigUInt64LE());
  return finish(a + u64((b << 32n) | (b >> 32n)));
}

function priority({ print }, step) {
  const y = Math.imul(print ^ Math.imul(step, 0x9e3779b9), 0x85ebca6b);
  return Math.imul(y ^ (y >>> 15), 0xc2b2ae35) >>> 0;
}

function hashAt(text, p) {
  const w = (offset) => text.readUInt16LE(p + offset);
  return 65_535 - ((0x9e37 * w(0) + 0x5bd2 * w(1) + 0x2c1b * w(2) + 0x7a4f * w(4) + 0x5f8d * w(6)) % 65_536);
}

function leafStarts(text) {
  const hashes = Uint16Array.from({ length: text.length - 7 }, (_, p) => hashAt(text, p));
  const isMinimum = (p) =>
    p >= 32 && p <= text.length - 40 && hashes.subarray(p - 32, p + 33).every((hash) => hash >= hashes[p]);
  const starts = [];
  for (let p = 0, minimum = 0; p < text.length; p++) {
    if (isMinimum(p)) minimum = p;
    if (p === minimum || p >= minimum + 256) starts.push(p);
  }
  return starts;
}

/** Cuts a row before each place for which `starts` holds. */
const cut = (row, starts) =>
  row.flatMap((_, i) => (i === 0 || starts(i) ? [i] : [])).map((start, i, all) => row.slice(start, all[i + 1]));

/** The numbers of distinct leaves and rules, and of those rules' children. */
function countSymbols(text) {
  const [leaves, rules] = [new Map(), new Map()];
  let childCount = 0;
  const leaf = (bytes) =>
    leaves.getOrInsertComputed(bytes.toHex(), () => ({
      id: `L${leaves.size}`,
      length: bytes.length,
      print: leafPrint(bytes),
    }));
  const rule = (children, isRun) =>
    rules.getOrInsertComputed(children.map(({ id }) => id).join(), () => {
      const length = children.reduce((total, child) => total + child.length, 0);
      const counted = isRun ? children.slice(0, 1) : children;
      childCount += counted.length;
      const print = counted.reduce((f, child) => finish(mix(0x27d4eb2fn, pair(f, child.print))), length);
      return { id: `R${rules.size}`, length, print };
    });

  let row = leafStarts(text).map((start, i, all) => leaf(text.subarray(start, all[i + 1])));
  for (let step = 1, limit = 1024; row.length > 1; step++) {
    const isRun = step % 2 === 1;
    const isShort = (i) => row[i]?.length <= limit;
    const at = (i) => priority(row[i], step);
    const startsBlock = (i) => at(i) < at(i - 1) && [-2, -1, 1, 2].every((d) => isShort(i + d) && at(i) <= at(i + d));
    const starts = (i) => !isShort(i - 1) || !isShort(i) || (isRun ? row[i] !== row[i - 1] : startsBlock(i));
    row = cut(row, starts).map((group) => (group.length === 1 ? group[0] : rule(group, isRun)));
    if (!isRun) limit = Math.floor((7 * limit) / 4);
  }
  return [leaves.size, rules.size, childCount];
}

/** The last three of the six numbers that follow the header. */
function savedCounts(saved) {
  let offset = 20;
  const number = () => (saved[offset] < 128 ? saved[offset++] : saved[offset++] - 128 + 128 * number());
  return Array.from({ length: 6 }, number).slice(3);
}

let seed = 1;
const next = () => {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed;
};
const noise = (length) => Buffer.from(Uint8Array.from({ length }, next));
const base = noise(8000);
const periods = (longest) =>
  Array.from({ length: 150 }, () => Buffer.alloc(next() % 2000, noise(1 + (next() % longest))));

/** Its hashes keep falling, so for kilobytes no position is a minimum. */
function falling(length) {
  const text = noise(length);
  for (let p = 0; p + 8 <= length; p++) while (hashAt(text, p) >> 8 !== 255 - ((p >> 4) % 256)) text[p + 7]++;
  return text;
}

test.each([
  ['falling hashes', falling(10_000)],
  ['noise', noise(200_000)],
  ['revisions', Buffer.concat(Array.from({ length: 25 }, (_, i) => Buffer.from(base.fill(i, 300 * i, 301 * i))))],
  ['runs and short periods', Buffer.concat(periods(20))],
  ['long periods', Buffer.concat(periods(300))],
])('the specified parse is that of a build: %s', async (_, text) => {
  using index = await buildIndex(text);
  expect(savedCounts(index.save())).toEqual(countSymbols(text));
});
