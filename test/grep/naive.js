// What grep should give, by the runtime's RegExp on each line.

import { runInNewContext } from 'node:vm';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

function testOf(pattern, ignoreCase) {
  if (pattern instanceof RegExp) {
    const flags = pattern.flags + (ignoreCase && !pattern.ignoreCase ? 'i' : '');
    const regexp = new RegExp(pattern.source, flags);
    // V8 14.6 skips ahead too far where a branch can never match, as in /..|[^]*?\S^aaaaa/. It does not when it is sticky.
    const sticky = new RegExp(pattern.source, `${flags.replace('y', '')}y`);
    const matchesAt = (regexp, text, lastIndex) => Object.assign(regexp, { lastIndex }).test(text);
    return (line) => {
      const text = decoder.decode(line);
      if (matchesAt(regexp, text, 0)) return true;
      const mayMiss = !regexp.sticky && /[$^]/.test(pattern.source);
      return mayMiss && text.matchAll(/./gsu).some(({ index }) => matchesAt(sticky, text, index));
    };
  }
  if (typeof pattern === 'string' && ignoreCase) {
    return testOf(new RegExp(RegExp.escape(pattern), 'iu'));
  }
  const lower = (bytes) => Buffer.from(bytes).map((byte) => (ignoreCase && byte > 64 && byte < 91 ? byte + 32 : byte));
  const bytes = lower(pattern);
  return (line) => (ignoreCase ? lower(line) : line).includes(bytes);
}

export function naiveGrep(source, patterns, options = {}) {
  const text = Buffer.from(source);
  const { ignoreCase, invert = false, all, before = 0, after = 0, limit = Infinity, start = 0 } = options;
  const end = Math.min(options.end ?? Infinity, text.length);
  const tests = [patterns].flat().map((pattern) => testOf(pattern, ignoreCase));
  const lines = [];
  let number = text.subarray(0, start).filter((byte) => byte === 10).length;
  let count = 0;
  for (let from = start; from < end;) {
    const to = Math.min(end, text.indexOf(10, from) >>> 0);
    const bytes = text.subarray(from, to);
    const matches = count < limit && tests[all ? 'every' : 'some']((test) => test(bytes)) !== invert;
    count += matches;
    lines.push({ number: ++number, start: from, end: to, text: bytes.toString('latin1'), matches });
    from = to + 1;
  }
  const shown = new Set();
  for (const [i, { matches }] of lines.entries()) {
    if (matches) for (let j = Math.max(0, i - before); j <= i + after && j < lines.length; j++) shown.add(j);
  }
  return lines.filter((_, i) => shown.has(i));
}

/** The lines of a search, in the form that `naiveGrep` gives. */
export async function collect(lines) {
  const all = [];
  for await (const { bytes, ...line } of lines) all.push({ ...line, text: Buffer.from(bytes).toString('latin1') });
  return all;
}

/** The runtime's RegExp takes exponential time on a rare random pattern. There is then no answer to compare with. */
export function unlessSlow(job) {
  try {
    return runInNewContext('job()', { job }, { timeout: 10_000 });
  } catch (error) {
    if (error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  }
}
