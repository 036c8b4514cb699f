// Runs code against the built package in a process of its own, where memory can be measured and capped.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const PRELUDE = `
import * as lzslice from 'lzslice';
import { createPool } from 'lzslice/pool';
import * as texts from './test/support/texts.js';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
const memories = [];
WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
  construct(Memory, parameters) {
    const memory = new Memory(...parameters);
    memories.push(new WeakRef(memory));
    return memory;
  },
});
/** Bytes of all Wasm memories that are still reachable. */
async function wasmBytes() {
  for (let round = 0; round < 4; round++) {
    await sleep(5);
    gc();
  }
  return memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0);
}
`;

/** `job` is sent as source, so it sees only its argument. Returns its result, through JSON. */
export async function inChild(job, flags = []) {
  const code = `${PRELUDE} console.log(JSON.stringify(await (${job})({ ...lzslice, createPool, texts, wasmBytes, readFile, sleep })));`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--expose-gc',
    ...flags,
    '--input-type=module',
    '-e',
    code,
  ]);
  return JSON.parse(stdout);
}

export const MiB = 2 ** 20;
