// The schemes by number, apart from their code so that the decoder need not carry it.

/** The numbers are those of the compressed format. */
export enum Scheme {
  Lz78 = 0,
  Lzd = 1,
  LzdClassic = 2,
  Lzmw = 3,
  Lzw = 4,
}

/** Whether each entry is one byte longer than an earlier entry, or in LZW than a byte. The others join two entries. */
export function growsByBytes(scheme: Scheme): bool {
  return scheme === Scheme.Lz78 || scheme === Scheme.Lzw;
}

/** Whether a factor is a whole entry or a byte, so that one choice codes it. */
export function isOneChoice(scheme: Scheme): bool {
  return scheme === Scheme.Lzmw || scheme === Scheme.Lzw;
}

/** How many entries the factor after `count` others can choose from. */
export function entriesAfter(scheme: Scheme, count: u32): u32 {
  return count - u32(scheme === Scheme.Lzmw && count > 0);
}
