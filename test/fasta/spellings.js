// The ways to write a region, each with the bases that samtools gives for it.

const A = 'ACGTacgtNNRYKMBDHVSWUu*-x';

export const SAMPLE = `>a desc\nACGTacgtNN\nRYKMBDHVSW\nUu*-x\n>b:1\nACGT\n>b\nGGGGCC\n>HLA-A*01:01\nTTGA\n> d,1 x\nAC\n`;

export const SPELLINGS = {
  a: A,
  'a:': A,
  'a:0': A,
  'a:1-0': A,
  'a:3': A.slice(2),
  'a:3-': A.slice(2),
  'a:-5': 'ACGTa',
  'a:7-7': 'g',
  'a:25': 'x',
  'a:1,0-1,2': 'NRY',
  'a:+2-+4': 'CGT',
  'a:1.5-3': 'ACG',
  'a:2e1': 'WUu*-x',
  'a:0.002k-4': 'CGT',
  'a:20-100': 'WUu*-x',
  'a:26': '',
  'a:30-40': '',
  'a:0-5': '',
  'a:-': '',
  'a:1-1k': A,
  'b:2-5': 'GGGC',
  'b:1:2-3': 'CG',
  '{b}:1': 'GGGGCC',
  '{b:1}': 'ACGT',
  '{b:1}:2': 'CGT',
  'HLA-A*01:01': 'TTGA',
  'HLA-A*01:01:2-3': 'TG',
  'd,1:2': 'C',
};

/** Each with our code and message. */
export const REFUSED = {
  'b:1': ['INVALID_INPUT', /write \{b:1\} or \{b\}:1/],
  'a:5-3': ['INVALID_RANGE', /ends before it starts/],
  'a:1..3': ['INVALID_RANGE', /must end in :FIRST-LAST/],
  'a:2--3': ['INVALID_RANGE', /must end in/],
  'a:x': ['INVALID_RANGE', /must end in/],
  'A:1-2': ['NOT_FOUND', /no record named "A"/],
  '{a': ['NOT_FOUND', /no record named/],
};
