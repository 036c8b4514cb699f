// Seeded random patterns, and texts in which they find something.

import { join, randomInts, utf8 } from '../support/texts.js';

const CHARACTERS = [...'aaabbABkKsS01_ -\r\t\0éÉſKßẞσςΣıİǅ中\u2028\ufeff\ufffd😀😁𐐀𐐨'];
const MALFORMED = [
  [0x80],
  [0xff],
  [0xc3],
  [0xc0, 0x80],
  [0xe4, 0xb8],
  [0xe0, 0x80],
  [0xed, 0xa0, 0x80],
  [0xf0, 0x9f],
  [0xf0, 0x9f, 0x98],
  [0xf4, 0x90],
];
const CLASSES = String.raw`. . \d \D \w \W \s \S [ab] [^a] [a-z] [^A-Z] [^\W_] [] [\s\S] [à-ÿ] [^σ] [😀] [^😀] [\0-\uffff] \ud83d \ude00 [\ud800-\udbff] [\udc00-\udfff] [^\ufffd] \cI \x41 \n`;
const BY_MODE = {
  '': String.raw`\8 \101 \k [\w-a] { ] \p{L} [^]`,
  u: String.raw`[^] \p{Lu} \P{Ll} [^\p{Lu}] \u{10400} [😀-😁]`,
  v: String.raw`[^] \p{Lu} [\w--[a-k]] [[a-z]&&[^k]] [\q{ab|S|}b] [\q{ab|ba}--\q{ba}] [^[^s]]`,
};
const ASSERTIONS = ['^', '$', '\\b', '\\B'];
const GROUPS = ['', '', '?:', '?:', '?i:', '?-i:', '?ms:', '?s-m:'];
const QUANTIFIERS = ['*', '+', '?', '*?', '{2}', '{0,2}', '{1,3}?', '{2,}', '{0}'];

export function randomGrep(seed) {
  const next = randomInts(seed);
  const pick = (items) => items[next(items.length)];

  function term(mode, depth, loose) {
    const kind = next(depth > 0 ? 12 : 9);
    if (kind === 0) return pick(ASSERTIONS);
    if (kind === 11 && loose) return next(3) ? `(?${pick(['=', '!', '<=', '<!'])}${source(mode, 0)})` : '(?:(.)\\1)';
    const atoms = kind < 5 ? CHARACTERS : (kind < 8 ? CLASSES : BY_MODE[mode]).split(' ');
    const atom = kind < 9 ? pick(atoms) : `(${pick(GROUPS)}${source(mode, depth - 1, loose)})`;
    return atom + (next(3) ? '' : pick(QUANTIFIERS));
  }

  function source(mode, depth, loose) {
    const sequence = () => Array.from({ length: next(20) ? 1 + next(4) : 0 }, () => term(mode, depth, loose)).join('');
    return Array.from({ length: next(4) ? 1 : 2 }, sequence).join('|');
  }

  /** With `loose`, it may have look-around and back-references. */
  function regexp(loose = false) {
    const mode = pick(['', 'u', 'v']);
    const flags = [...'iismgy'].filter(() => next(5) === 0);
    return new RegExp(source(mode, 2, loose), [...new Set(flags)].join('') + mode);
  }

  const string = () => Array.from({ length: next(30) ? 1 + next(3) : 0 }, () => pick(CHARACTERS)).join('');
  const piece = () => (next(8) ? utf8(pick(CHARACTERS)) : Uint8Array.from(pick(MALFORMED)));
  const stretch = (length) => join(new Uint8Array(0), ...Array.from({ length }, piece));
  const lines = (count, most) => join(...Array.from({ length: count }, () => [stretch(next(most)), utf8('\n')]).flat());
  const pattern = () => [string, () => stretch(1 + next(2)), regexp, regexp, () => regexp(true)][next(5)]();

  /** Copies of a few stretches, some of them many times in a row, so that symbols recur in different states. */
  function repetitive(length) {
    const stock = [lines(60, 9), lines(10, 90), stretch(150), stretch(300), stretch(2), lines(1, 5), lines(3, 40)];
    const pieces = [];
    for (let size = 0; size < length; size += pieces.at(-1).length) {
      const copied = next(4) ? pick(stock) : stretch(next(20));
      const copies = next(6) || copied.length > 200 ? 1 : 1 + next(150);
      pieces.push(next(9) ? join(...Array(copies).fill(copied)) : lines(10, 30));
      if (copies > 1 || next(2)) pieces.push(utf8('\n'));
    }
    return join(...pieces, stretch(next(3)));
  }

  return { next, pick, regexp, string, lines, pattern, repetitive };
}
