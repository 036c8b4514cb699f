// FASTA by strings and loops, and files to try it on. It shares no code with the product.

import { crc32, deflateRawSync } from 'node:zlib';
import { randomInts } from '../support/texts.js';

/** The bases of each record as they are written, by its name. */
export function naiveRecords(text) {
  const records = text.replace(/^\ufeff/, '').split(/(?<=^|[\r\n])>/);
  return new Map(
    records.slice(1).map((record) => {
      const [, name, bases] = /^[ \t]*([^ \t\r\n]+)[^\r\n]*(.*)$/s.exec(record);
      return [name, bases.replace(/\s/g, '')];
    }),
  );
}

const [LETTERS, COMPLEMENTS] = ['ACGTURYKMBVDH', 'TGCAAYRMKVBHD'].map((letters) => letters + letters.toLowerCase());

export const reverseComplement = (bases) =>
  Array.from(bases, (base) => COMPLEMENTS[LETTERS.indexOf(base)] ?? base)
    .reverse()
    .join('');

export const wrapped = (bases, width = 60, end = '\n') => bases.replace(new RegExp(`.{1,${width}}`, 'g'), `$&${end}`);

const MEANINGS = Object.fromEntries(
  'A:A C:C G:G T:TU U:TU R:AG Y:CTU S:CG W:ATU K:GTU M:AC B:CGTU D:AGTU H:ACTU V:ACG N:ACGTU'
    .split(' ')
    .map((pair) => pair.split(':')),
);

export function naiveLocate(records, motif, most = 0) {
  const strands = Object.entries({ '+': motif, '-': reverseComplement(motif) }).map(([strand, codes]) => [
    strand,
    Array.from(codes.toUpperCase(), (code) => MEANINGS[code]),
  ]);
  const places = [];
  for (const [name, written] of records) {
    const bases = written.toUpperCase();
    for (let start = 0; start + motif.length <= bases.length; start++) {
      for (const [strand, meanings] of strands) {
        let mismatches = 0;
        for (let i = 0; i < motif.length && mismatches <= most; i++) {
          if (!meanings[i].includes(bases[start + i])) mismatches++;
        }
        if (mismatches <= most) places.push({ name, start, end: start + motif.length, strand, mismatches });
      }
    }
  }
  return places;
}

export function randomBases(length, seed = 1, alphabet = 'ACGT') {
  const next = randomInts(seed);
  return Buffer.from(new Uint8Array(length).map(() => alphabet.charCodeAt(next(alphabet.length)))).toString();
}

/** With runs of either case, of up to `longestRun` bases. */
export function softMasked(bases, longestRun, seed = 1) {
  const next = randomInts(seed);
  let masked = '';
  for (let isSmall = next(2) === 1; masked.length < bases.length; isSmall = !isSmall) {
    const run = bases.slice(masked.length, masked.length + 1 + next(longestRun));
    masked += isSmall ? run.toLowerCase() : run;
  }
  return masked;
}

/** A file in which everything that may vary does. Its names start with `prefix`. */
export function untidyFile(seed, prefix = 'r') {
  const next = randomInts(seed);
  const pick = (...choices) => choices[next(choices.length)];
  const usual = pick('\n', '\r\n', '\r');
  const lineEnd = () =>
    next(8) > 0 ? usual : pick('\n', '\r\n', ' \n', '\n\n', '\t \r\n\r\n\n \n', '\n\n\n\n\n\n\n\n\n');
  let text = pick('', '', '\ufeff') + pick('', '', lineEnd());
  for (let i = 0, count = 1 + next(5); i < count; i++) {
    const alphabet = pick('ACGT', 'ACGTN', 'ACGURYKMSWBDHVN-', 'ACDEFGHIKLMNPQRSTVWY*');
    const bases = softMasked(randomBases(pick(0, 1, 60, next(400)), next(1e9), alphabet), pick(1, 30, 1e6), next(1e9));
    const width = pick(1, 7, 60, 1000);
    text += `>${pick('', ' ')}${prefix}${i}${pick('', ':1-2', '|é')}${pick('', ' a > b; @c', '\tcafé ')}${lineEnd()}`;
    for (let at = 0; at < bases.length;) {
      const line = bases.slice(at, at + (next(6) > 0 ? width : 1 + next(80)));
      text += line + lineEnd();
      at += line.length;
    }
  }
  return next(3) > 0 ? text : text.trimEnd();
}

/** As bgzip writes it, in blocks of so many bytes of text. */
export function bgzip(text, blockBytes = 65_280) {
  const bytes = Buffer.from(text);
  const blocks = [];
  for (let at = 0; at < bytes.length; at += blockBytes) blocks.push(bytes.subarray(at, at + blockBytes));
  return Buffer.concat(
    [...blocks, Buffer.alloc(0)].map((content) => {
      const header = Buffer.from('1f8b08040000000000ff060042430200ffff', 'hex');
      const block = Buffer.concat([header, deflateRawSync(content), Buffer.alloc(8)]);
      block.writeUInt16LE(block.length - 1, 16);
      block.writeUInt32LE(crc32(content), block.length - 8);
      block.writeUInt32LE(content.length, block.length - 4);
      return block;
    }),
  );
}

/** A source whose chunks have this size. */
export async function* inChunks(content, size) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
