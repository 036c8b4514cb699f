// The documents of test/fixtures/collection-1, in the order of their addition.

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('');

/** test/fixtures/collection-2 is the first with these two, which grew in turn, and without many/100. */
export const GROWN_TEXTS = {
  'a.log': lines(4400, (i) => `a ${(i * i * 7919) % 100_003}\n`),
  'b.log': lines(300, (i) => `b ${i}\n`),
};

export const FIXTURE_TEXTS = {
  'zebra.txt': lines(600, (i) => `line ${(i * i * 7919) % 100_003}\n`),
  empty: '',
  'naïve/😀': 'ababab',
  ...Object.fromEntries(Array.from({ length: 1100 }, (_, i) => [`many/${i}`, i % 100 === 0 ? `document ${i}` : ''])),
};
