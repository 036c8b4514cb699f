// The definitions, written as plainly as possible. Nothing here is shared with the product.

/** One character for each byte, so that string methods compare bytes. */
const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');

/** The number of the first of the longest entries that start `rest`, or 0. */
function longest(entries, rest) {
  let best = 0;
  entries.forEach((entry, i) => {
    if (entry.length > (entries[best - 1]?.length ?? 0) && rest.startsWith(entry)) best = i + 1;
  });
  return best;
}

const bytePart = (rest) => -1 - rest.charCodeAt(0);

function expand(part, factors) {
  if (part === 0) return '';
  return part > 0 ? factors[part - 1] : String.fromCharCode(-1 - part);
}

function lzdRight(left, rest, factors) {
  const after = rest.slice(expand(left, factors).length);
  return [left, after === '' ? 0 : longest(factors, after) || bytePart(after)];
}

const NEXT_PARTS = {
  lz78(rest, factors, earlierParts) {
    const left = longest(factors, rest);
    const after = rest.slice(expand(left, factors).length);
    return after === '' ? earlierParts[left - 1] : [left, bytePart(after)];
  },
  lzd: (rest, factors) => lzdRight(longest(factors, rest), rest, factors),
  'lzd-classic': (rest, factors) => lzdRight(longest(factors, rest) || bytePart(rest), rest, factors),
  lzmw(rest, factors) {
    const y = longest(
      factors.slice(1).map((factor, i) => factors[i] + factor),
      rest,
    );
    return y > 0 ? [y, y + 1] : [0, bytePart(rest)];
  },
  lzw(rest, factors) {
    const entries = factors.map((factor, i) => factor + (factors[i + 1] ?? rest)[0]);
    const y = longest(entries, rest);
    return [y, bytePart(y > 0 ? entries[y - 1].at(-1) : rest)];
  },
};

export const SCHEMES = Object.keys(NEXT_PARTS);

export function naiveFactorize(bytes, scheme) {
  const factors = [];
  const parts = [];
  for (let rest = latin1(bytes); rest !== ''; rest = rest.slice(factors.at(-1).length)) {
    const [left, right] = NEXT_PARTS[scheme](rest, factors, parts);
    factors.push(expand(left, factors) + expand(right, factors));
    parts.push([left, right]);
  }
  return { lengths: factors.map((f) => f.length), left: parts.map((p) => p[0]), right: parts.map((p) => p[1]) };
}

/** The start positions of the non-empty suffixes, in order. */
export function naiveSuffixArray(bytes) {
  return [...bytes.keys()].sort((a, b) => Buffer.compare(bytes.subarray(a), bytes.subarray(b)));
}

export function naiveSuffixRange(bytes, start, end) {
  const range = { start: 0, end: 0 };
  for (const position of bytes.keys()) {
    const order = Buffer.compare(bytes.subarray(position, position + end - start), bytes.subarray(start, end));
    if (order < 0) range.start++;
    if (order <= 0) range.end++;
  }
  return range;
}

export function naiveMeasures(bytes) {
  const text = latin1(bytes);
  const contexts = new Map();
  for (let start = 0; start <= text.length; start++) {
    for (let end = start; end <= text.length; end++) {
      const substring = text.slice(start, end);
      if (!contexts.has(substring)) contexts.set(substring, { before: new Set(), after: new Set() });
      contexts.get(substring).before.add(text[start - 1]);
      contexts.get(substring).after.add(text[end]);
    }
  }
  let cdawgEdges = 0;
  const distinct = new Array(text.length + 1).fill(0);
  for (const [substring, { before, after }] of contexts) {
    if (substring === '' || (before.size > 1 && after.size > 1)) cdawgEdges += after.size;
    distinct[substring.length]++;
  }
  const bwt = [text.length, ...naiveSuffixArray(bytes)].map((position) => text[position - 1]);
  let lz77Factors = 0;
  for (let position = 0; position < text.length; lz77Factors++) {
    let length = 0;
    while (position + length < text.length && text.indexOf(text.slice(position, position + length + 1)) < position) {
      length++;
    }
    position += Math.max(1, length);
  }
  return {
    length: text.length,
    alphabetSize: new Set(text).size,
    cdawgEdges,
    bwtRuns: bwt.filter((byte, i) => i === 0 || byte !== bwt[i - 1]).length,
    lz77Factors,
    lz78Factors: naiveFactorize(bytes, 'lz78').lengths.length,
    substringComplexity: Math.max(0, ...distinct.slice(1).map((count, k) => count / (k + 1))),
  };
}
