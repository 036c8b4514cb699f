// LZ78 as most JavaScript programs do it: a Map from a factor's number and a byte to the next factor.

export function mapTrieLz78(text: Uint8Array): { left: number[]; right: number[] } {
  const children = new Map<number, number>();
  const left: number[] = [];
  const right: number[] = [];
  let node = 0;
  for (let i = 0; i < text.length; i++) {
    const byte = text[i] as number;
    const child = children.get(node * 256 + byte);
    if (child !== undefined && i < text.length - 1) node = child;
    else {
      right.push(-1 - byte);
      children.set(node * 256 + byte, left.push(node));
      node = 0;
    }
  }
  return { left, right };
}
