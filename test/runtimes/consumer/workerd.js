// The scenario as a Worker, and a build at global scope, where workerd allows no timers.

import * as lzslice from 'lzslice';
import * as collections from 'lzslice/collection';
import * as decoder from 'lzslice/decompress';
import * as fasta from 'lzslice/fasta';
import { grepCount } from 'lzslice/grep';
import { runOnGenomes } from './genomes.js';
import { runScenario } from './scenario.js';

/** Enough slices of work for a pause to be due, though the clock stands still. */
for (let i = 0; i < 300; i++) (await lzslice.buildIndex(`text ${i}`)).dispose();
const early = await lzslice.buildIndex('abaabaabc');

function compilesBytes() {
  try {
    return Boolean(new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)));
  } catch {
    return false;
  }
}
const compiledAtStartup = compilesBytes();

/** workerd drops the timers of a request that is over, so a build that is in a pause then never goes on. */
function abandonBuilds() {
  for (let i = 0; i < 100; i++) lzslice.buildIndex(new Uint8Array(10_000), { backend: 'rlbwt' });
  return 'abandoned';
}

async function countLines() {
  const text = 'an error\nfine\nERROR 5\n'.repeat(9000);
  const collection = await collections.openCollection(collections.memoryStorage(), { create: true });
  await collection.add([{ name: 'log', source: text }]);
  const texts = [await lzslice.buildIndex(text), collection, await collection.document('log')];
  return Promise.all(texts.map((where) => grepCount(where, /\berror\b/i)));
}

export default {
  async fetch(request) {
    const { pathname } = new URL(request.url);
    if (pathname === '/scenario') return Response.json(await runScenario(lzslice, decoder, collections));
    if (pathname === '/build') return Response.json((await lzslice.buildIndex('abaabaabc')).countFactors());
    if (pathname === '/grep') return Response.json(await countLines());
    if (pathname === '/fasta') return Response.json(await runOnGenomes(fasta, collections));
    if (pathname === '/abandon') return Response.json(abandonBuilds());
    return Response.json({ compiledAtStartup, lengths: [...early.factorize().lengths] });
  },
};
