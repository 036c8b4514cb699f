// What a user does with lzslice, written once for every platform. It reports values; the tests judge them.

import input from './input.js';
import { reportStreams } from './streams.js';

const { start, end } = input.range;
const { pattern } = input;

const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

async function query(index, lzslice, decoder) {
  const delta = index.compress(start, end, { format: 'zstd', base: { start: end, end: 2 * end } });
  const answers = {
    extracted: await sha256(index.extract(start, end)),
    matches: [index.countMatches(Uint8Array.from(pattern)), [...index.findMatches(Uint8Array.from(pattern))]],
    lines: [index.countLines(), index.line(2), index.lineAt(index.length)],
    zstd: await sha256(lzslice.decompress(index.compress(start, end, { format: 'zstd' }))),
    delta: await sha256(lzslice.decompress(delta, { base: index.extract(end, 2 * end) })),
  };
  for (const scheme of input.schemes) {
    const factors = {};
    for (const strategy of ['auto', 'index', 'scan', 'splay']) {
      const { lengths, left, right } = index.factorize(start, end, { scheme, strategy });
      factors[strategy] = await sha256(new TextEncoder().encode(JSON.stringify([[...lengths], [...left], [...right]])));
    }
    const compressed = index.compress(start, end, { scheme });
    answers[scheme] = {
      factors,
      count: index.countFactors(start, end, { scheme }),
      decompressed: await sha256(lzslice.decompress(compressed)),
      decompressedAlone: await sha256(decoder.decompress(compressed)),
    };
  }
  return answers;
}

async function edit(index, lzslice) {
  const edited = await index.replace(start, end, 'edited').slice(10).append(index);
  return sha256((await lzslice.loadIndex(edited.save())).extract());
}

async function collect(text, { openCollection, memoryStorage }) {
  const storage = memoryStorage();
  const written = await openCollection(storage, { create: true });
  await written.add([
    { name: 'whole', source: new Blob([text]) },
    { name: 'naïve', source: text.subarray(start, end) },
  ]);
  await written.close();
  const collection = await openCollection(storage);
  const matches = [];
  for await (const { position } of collection.search(Uint8Array.from(pattern), { names: 'whole' }))
    matches.push(position);
  return { documents: await collection.list(), extracted: await sha256(await collection.extract('naïve')), matches };
}

/** Both entries must throw the one error class. */
function codeOf(action, { LzsliceError }) {
  try {
    return action();
  } catch (error) {
    return error instanceof LzsliceError ? error.code : String(error);
  }
}

/**
 * The source never waits, so the timer fires only if the build itself returns to the event loop. It lasts for hundreds
 * of pauses, since a busy browser may put a timer off.
 */
function abortByTimer(lzslice, text) {
  const controller = new AbortController();
  async function* copies() {
    setTimeout(() => controller.abort('enough'));
    for (let i = 0; i < 60_000; i++) yield text;
  }
  return lzslice.buildIndex(copies(), { signal: controller.signal }).then(
    () => 'finished',
    (reason) => String(reason),
  );
}

/** Takes the entries `lzslice`, `lzslice/decompress` and `lzslice/collection`, however the platform loaded them. */
export async function runScenario(lzslice, decoder, collections) {
  const text = fromBase64(input.text);
  const backends = [];
  for (const [backend, savedInNode] of Object.entries(input.saved)) {
    const index = await lzslice.buildIndex(text, { backend });
    backends.push({
      backend: index.backend,
      length: index.length,
      saved: await sha256(index.save()),
      built: await query(index, lzslice, decoder),
      reloaded: await query(await lzslice.loadIndex(index.saveStream()), lzslice, decoder),
      fromNode: await query(await lzslice.loadIndex(fromBase64(savedInNode)), lzslice, decoder),
    });
  }
  const index = await lzslice.buildIndex(new Blob([text]));
  const fromBlob = await sha256(index.extract());
  const edited = await edit(index, lzslice);
  const errors = [
    codeOf(() => index.extract(0, text.length + 1), decoder),
    codeOf(() => decoder.decompress(index.compress(start, end).subarray(0, -1)), lzslice),
  ];
  index.dispose();
  errors.push(codeOf(() => index.extract(), lzslice));
  return {
    backends,
    withoutIndex: Array.from(lzslice.factorize('abaabaabc'), (f) => 'abaabaabc'.slice(f.start, f.start + f.length)),
    fromBlob,
    edited,
    collection: await collect(text, collections),
    streams: await reportStreams(lzslice, decoder),
    errors,
    abortedByTimer: await abortByTimer(lzslice, text),
  };
}
