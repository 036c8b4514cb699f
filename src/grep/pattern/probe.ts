// Finds out which characters a class matches by asking the runtime's RegExp, so that the Unicode version, the folding of
// case and the operations on sets are the runtime's own. It asks about one character of each stretch that must be alike.

import { type CharSet, LAST_POINT } from './chars.js';
import { chars, type Expression } from './expression.js';

/** The ends of the ranges of `.`, `\d`, `\s` and `\w`, and the two other characters that fold to ASCII. */
const NOTABLE = '\t\n\r 09AZ_az\xa0\u017f\u1680\u180e\u2000\u200a\u2028\u2029\u202f\u205f\u212a\u3000\ufeff';
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** No later plane has letters with case. */
const LAST_CASED = 0x1ffff;

const MOST_REMEMBERED = 4096;

const remembered = /* @__PURE__ */ new Map<string, Expression>();
let cased: number[] | undefined;

export const hasCase = (point: number): boolean => /[\p{CWCM}\p{CWCF}]/u.test(String.fromCodePoint(point));

function allCased(): number[] {
  if (cased) return cased;
  cased = [];
  for (let point = 0; point <= LAST_CASED; point++) if (hasCase(point)) cased.push(point);
  return cased;
}

/** The first character of each stretch. */
function* startsOf(named: number[] | undefined, ignoresCase: boolean, last: number): Generator<number> {
  if (!named) {
    for (let point = 0; point <= last; point++) yield point;
    return;
  }
  const notable = Array.from(NOTABLE + (ignoresCase ? LETTERS : ''), (char) => char.charCodeAt(0));
  const points = notable.concat(named, ignoresCase && named.some((point) => point > 0x7f) ? allCased() : []);
  const starts = new Set([0, ...points.flatMap((point) => [point, point + 1])]);
  yield* [...starts].filter((point) => point <= last).sort((a, b) => a - b);
}

function ask(regexp: RegExp, named: number[] | undefined): CharSet {
  const last = /[uv]/.test(regexp.flags) ? LAST_POINT : 0xffff;
  const set: [number, number][] = [];
  let open: [number, number] | undefined;
  for (const point of startsOf(named, regexp.ignoreCase, last)) {
    const matches = regexp.test(String.fromCodePoint(point));
    if (matches && !open) {
      open = [point, last];
      set.push(open);
    } else if (!matches && open) {
      open[1] = point - 1;
      open = undefined;
    }
  }
  return set;
}

/** `named` has the characters that `source` names. It is absent if the source has a Unicode property. */
export function probe(source: string, flags: string, named: number[] | undefined): Expression {
  const key = `${flags}/${source}`;
  const expression = remembered.get(key) ?? chars(ask(new RegExp(`^(?:${source})$`, flags), named));
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  remembered.set(key, expression);
  return expression;
}
