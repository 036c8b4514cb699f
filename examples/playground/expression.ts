// Turns a search into the regular expression that it stands for.

import type { Search } from './protocol.js';

/** Gives nothing for a search of exact bytes. Throws a SyntaxError that says what is wrong with the pattern. */
export function expressionOf({ pattern, anyCase, isRegExp }: Search): RegExp | undefined {
  if (!anyCase && !isRegExp) return undefined;
  return new RegExp(isRegExp ? pattern : RegExp.escape(pattern), anyCase ? 'giu' : 'gu');
}
