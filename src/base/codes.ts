// The names of schemes, strategies and backends. The kernels and the file formats know a scheme or a backend by its
// place in its list, and the compiler checks those places against the kernels' enums.

import type { Backend as BackendCode, Scheme as SchemeCode } from 'bridge:decoder';
import type { Backend, Scheme, Strategy } from './types.js';

/** A list that has a name at the place of each member of an enum. */
type Places<Enum extends Record<string, number>, Names extends Record<keyof Enum, unknown>> = {
  readonly [Member in keyof Enum as Enum[Member]]: Names[Member];
};

type SchemeNames = { Lz78: 'lz78'; Lzd: 'lzd'; LzdClassic: 'lzd-classic'; Lzmw: 'lzmw'; Lzw: 'lzw' };
type BackendNames = { None: unknown; Cdawg: 'cdawg'; Rlbwt: 'rlbwt'; SuffixTree: 'suffix-tree'; Grammar: 'grammar' };

export const SCHEMES: readonly Scheme[] = ['lz78', 'lzd', 'lzd-classic', 'lzmw', 'lzw'] as const satisfies Places<
  typeof SchemeCode,
  SchemeNames
>;

export const STRATEGIES: readonly Strategy[] = ['auto', 'index', 'scan', 'splay'];

const BACKEND_NAMES = ['cdawg', 'rlbwt', 'suffix-tree', 'grammar'] as const;

/** Numbered from 1, since 0 stands for a text without an index. */
export const BACKENDS: [unknown, ...typeof BACKEND_NAMES] extends Places<typeof BackendCode, BackendNames>
  ? readonly Backend[]
  : never = BACKEND_NAMES;

export function backendCode(backend: Backend): number {
  return BACKENDS.indexOf(backend) + 1;
}
