// A generated archive of any length: the revisions of some pages, and a service's logs.

import { MiB } from './corpora.js';

export const DOCUMENT_LENGTH = MiB;

/** One document in this many is a log. */
const LOG_PERIOD = 16;

/** A page has this many revisions, and then a new page starts. */
const REVISIONS = 512;
const CHANGES_PER_REVISION = 4;

/** A sequence of numbers below a bound, which depends on `seed` alone. */
function numbers(seed: number): (bound: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

const letter = numbers(0);
const WORDS = Array.from({ length: 4096 }, () =>
  String.fromCharCode(...Array.from({ length: 2 + letter(8) }, () => 97 + letter(26))),
);

function sentence(next: (bound: number) => number): string {
  // The product favours the first words, as a language does.
  return Array.from({ length: 4 + next(8) }, () => WORDS[next(64) * next(64)]).join(' ');
}

function filled(nextLine: () => string): Buffer {
  const text = Buffer.allocUnsafe(DOCUMENT_LENGTH);
  for (let offset = 0; offset < text.length;) offset += text.write(`${nextLine()}\n`, offset, 'latin1');
  return text;
}

const MESSAGES = Array.from(
  { length: 256 },
  () => `service=${WORDS[letter(8)]} level=info message="${sentence(letter)}, ${sentence(letter)}"`,
);

function log(number: number): Buffer {
  const next = numbers(number);
  let time = 1_700_000_000_000 + number * 1_000_000;
  return filled(() => {
    time += next(200);
    return `time=${time} request=${next(2 ** 30).toString(16)} ${MESSAGES[next(16) * next(16)]}`;
  });
}

export const nameOf = (number: number): string => `${number % LOG_PERIOD === 0 ? 'logs' : 'pages'}/${number}`;

/** The documents from `from` up to `to`. Each is the same whatever `from` is. */
export function* archive(from: number, to: number): Generator<{ name: string; source: Buffer }> {
  for (let first = from - (from % REVISIONS); first < to; first += REVISIONS) {
    const next = numbers(first + 1);
    const page = filled(() => sentence(next));
    for (let number = first; number < Math.min(to, first + REVISIONS); number++) {
      for (let change = 0; change < CHANGES_PER_REVISION; change++)
        page.write(sentence(next), next(page.length), 'latin1');
      if (number >= from)
        yield { name: nameOf(number), source: number % LOG_PERIOD === 0 ? log(number) : Buffer.from(page) };
    }
  }
}
