// A decoder of the compressed format, written from docs/internals/formats.md and sharing nothing with the product.

export function decodeByTheBook(file) {
  let offset = 6;
  let length = 0;
  for (let scale = 1; ; scale *= 128) {
    length += (file[offset] & 127) * scale;
    if (file[offset++] < 128) break;
  }
  const payload = file.subarray(offset, -4);
  if (file[5] & 128) return payload.slice();

  let position = 0;
  const bit = () => (payload[position >> 3] >> (position++ & 7)) & 1;
  function choice(choices) {
    const k = Math.floor(Math.log2(choices));
    const u = 2 ** (k + 1) - choices;
    let x = 0;
    for (let i = 0; i < k; i++) x += bit() * 2 ** i;
    return x < u ? x : 2 * x + bit() - u;
  }
  const factors = [[]];
  const symbol = (s) => (s < 256 ? [s] : factors[s - 255]);
  for (let done = 0; done < length; done += factors.at(-1).length) {
    const m = factors.length - 1;
    if (file[5] === 3) {
      const s = choice(256 + Math.max(m - 1, 0));
      factors.push(s < 256 ? [s] : [...factors[s - 255], ...factors[s - 254]]);
      continue;
    }
    if (file[5] === 4) {
      const s = choice(256 + m);
      factors.push(s < 256 ? [s] : [...factors[s - 255], (factors[s - 254] ?? factors[s - 255])[0]]);
      continue;
    }
    const left = file[5] === 2 ? symbol(choice(256 + m)) : factors[choice(m + 1)];
    const right = done + left.length === length ? [] : symbol(choice(file[5] === 0 ? 256 : 256 + m));
    factors.push([...left, ...right]);
  }
  return Uint8Array.from(factors.flat());
}
