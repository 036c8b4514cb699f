// The input of consumer/scenario.js, and what it must report on every platform. Factors come from the naive reference.

import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BACKENDS } from '../../support/assertions.js';
import { naiveFactorize, SCHEMES } from '../../support/reference.js';
import { join as concatenate, randomBytes, revisions, utf8 } from '../../support/texts.js';
import { run } from './processes.js';

export const text = concatenate(revisions(3000, 400), utf8('naïve 文字 🙂'), randomBytes(300), revisions(60_000, 400));
export const range = { start: 1234, end: 5678 };

const pattern = text.subarray(range.start, range.start + 12);

function positionsOf(bytes) {
  return [...text.keys()].filter((position) => bytes.every((byte, i) => text[position + i] === byte));
}

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Writes the scenario's input into a project, with indexes that Node saved there. Returns the right report. */
export async function prepareScenario(folder) {
  await writeFile(join(folder, 'text.bin'), text);
  const saved = JSON.parse(await run(folder, 'node', ['save.js', ...BACKENDS]));
  const input = { text: Buffer.from(text).toString('base64'), range, pattern: [...pattern], schemes: SCHEMES, saved };
  await writeFile(join(folder, 'input.js'), `export default ${JSON.stringify(input)};\n`);

  const slice = text.subarray(range.start, range.end);
  const matches = positionsOf(pattern);
  const lineEnds = [...positionsOf([10]), text.length];
  const line = (number) => ({ number, start: lineEnds[number - 2] + 1, end: lineEnds[number - 1] });
  const answers = {
    extracted: sha256(slice),
    matches: [matches.length, matches],
    lines: [lineEnds.length, line(2), line(lineEnds.length)],
    zstd: sha256(slice),
    delta: sha256(slice),
  };
  for (const scheme of SCHEMES) {
    const { lengths, left, right } = naiveFactorize(slice, scheme);
    const factors = sha256(JSON.stringify([lengths, left, right]));
    answers[scheme] = {
      factors: { auto: factors, index: factors, scan: factors, splay: factors },
      count: lengths.length,
      decompressed: sha256(slice),
      decompressedAlone: sha256(slice),
    };
  }
  const report = (backend) => ({
    backend,
    length: text.length,
    saved: sha256(Buffer.from(saved[backend], 'base64')),
    built: answers,
    reloaded: answers,
    fromNode: answers,
  });
  return {
    backends: BACKENDS.map(report),
    withoutIndex: ['a', 'b', 'aa', 'ba', 'ab', 'c'],
    fromBlob: sha256(text),
    edited: sha256(concatenate(text.subarray(10, range.start), utf8('edited'), text.subarray(range.end), text)),
    collection: {
      documents: [
        { name: 'naïve', length: slice.length },
        { name: 'whole', length: text.length },
      ],
      extracted: sha256(slice),
      matches,
    },
    streams: {
      roundTrip: [1_000_000, true, 'none'],
      bothFormats: [2_000_000, true, 'none'],
      truncated: [1_000_000, true, 'CORRUPT_DATA'],
      asBody: [1_000_000, true, 'none'],
      cancelled: 'refused',
    },
    errors: ['INVALID_RANGE', 'CORRUPT_DATA', 'DISPOSED'],
    abortedByTimer: 'enough',
  };
}
