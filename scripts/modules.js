// The Wasm modules. Each file at the top of assembly/ lists the exports of one, which src/ imports as 'wasm:NAME'.

import { readdirSync } from 'node:fs';

export const MODULES = readdirSync('assembly')
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.slice(0, -'.ts'.length));
