// Reads the numbers of a page of spans as `Source` does, but without a branch on the length of each, which no processor
// predicts. It may load three bytes past the end. Only a reader of all the spans gains by it.

import { ensure } from '../../../base/host';

@unmanaged
export class QuickSource {
  constructor(
    private next: usize,
    private readonly end: usize,
  ) {}

  @inline get remaining(): u32 {
    return u32(this.end - this.next);
  }

  @inline number(): u32 {
    const word = load<u32>(this.next);
    const lasts = ~word & 0x80808080;
    const own = word & (lasts ^ (lasts - 1));
    let number = (own & 0x7f) | ((own >> 1) & 0x3f80) | ((own >> 2) & 0x1fc000) | ((own >> 3) & 0xfe00000);
    if (lasts === 0) {
      const fifth = u32(load<u8>(this.next, 4));
      ensure(fifth < 16);
      number |= fifth << 28;
    }
    this.next += (ctz(lasts) >> 3) + 1;
    ensure(this.next <= this.end);
    return number;
  }
}
