// What the auto strategy expects each parser to cost, in nanoseconds.

import { Scheme } from '../parse/scheme';
import { Backend, IndexHeader } from '../text/header';

@unmanaged
export class Costs {
  private perByte: f64 = 1;
  private perScannedFactor: f64 = 40;
  private perIndexedFactor: f64 = 400;
  readonly change: f64 = 2000;

  constructor(index: IndexHeader, scheme: Scheme) {
    this.perByte = scheme === Scheme.Lz78 ? 4 : index.backend === Backend.Cdawg ? 4 : 0.5;
  }

  get breakEven(): u32 {
    return u32(this.perIndexedFactor / this.perByte) + 1;
  }

  startsWithIndex(rangeLength: u32): bool {
    return rangeLength > 1 << 16;
  }

  scan(factors: u32, bytes: f64): f64 {
    return f64(factors) * this.perScannedFactor + bytes * this.perByte;
  }

  index(factors: u32): f64 {
    return f64(factors) * this.perIndexedFactor;
  }

  enter(factors: u32): f64 {
    return 0.7 * this.index(factors);
  }
}
