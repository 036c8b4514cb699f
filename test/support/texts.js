// Texts for tests, the same on every run.

export const utf8 = (text) => new TextEncoder().encode(text);

/** For the tests that compare with a model on random cases. `npm run fuzz` runs them on one seed after another. */
export const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** A function that returns seeded integers below its argument. */
export function randomInts(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * bound);
  };
}

export function randomBytes(length, alphabet = 256, seed = 1) {
  const next = randomInts(seed);
  return new Uint8Array(length).map(() => next(alphabet));
}

export const periodic = (length, period) => new Uint8Array(Buffer.alloc(length, period));

export function fibonacci(length) {
  const text = periodic(length, 'ab');
  for (let [shorter, longer] = [1, 2]; longer < length; [shorter, longer] = [longer, longer + shorter]) {
    text.copyWithin(longer, 0, shorter);
  }
  return text;
}

export const thueMorse = (length) =>
  new Uint8Array(length).map((_, i) => 97 + (i.toString(2).replaceAll('0', '').length % 2));

/** Words drawn from a small vocabulary, the common ones far more often. */
export function prose(length, seed = 1) {
  const next = randomInts(seed);
  const words = Array.from({ length: 2000 }, () =>
    Buffer.from(randomBytes(2 + next(7), 26, next(1e9)).map((b) => b + 97)),
  );
  const text = Buffer.alloc(length, ' ');
  for (let offset = 0; offset < length;) offset += words[next(next(words.length) + 1)].copy(text, offset) + 1;
  return new Uint8Array(text);
}

/** One document over and over, with a small edit each time. */
export function revisions(length, documentLength, seed = 1) {
  const next = randomInts(seed);
  const document = prose(documentLength, seed);
  const text = new Uint8Array(length);
  for (let offset = 0; offset < length; offset += documentLength) {
    document[next(documentLength)] = 65 + next(26);
    text.set(document.subarray(0, length - offset), offset);
  }
  return text;
}

/** Runs of zeros of many lengths, as in a binary file. */
export function padded(length, longestRun, seed = 1) {
  const next = randomInts(seed);
  const text = new Uint8Array(length);
  for (let offset = next(longestRun); offset < length; offset += 1 + next(longestRun)) text[offset] = 1 + next(3);
  return text;
}

/** `count` runs of zeros, each `step` bytes longer than the last, with a 1 before each. */
export function growingRuns(count, step) {
  const text = new Uint8Array(count + (step * count * (count + 1)) / 2);
  for (let run = 1, offset = 0; run <= count; offset += 1 + step * run++) text[offset] = 1;
  return text;
}

export const join = (...texts) => new Uint8Array(Buffer.concat(texts));
