// Writers without a lock make random changes through a network that delays, repeats, loses and reorders their requests.
// With every third seed it also answers with old manifests.
// The seed fixes the changes and the order of the faults. FUZZ_SEED picks others.

import { expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { prose, randomBytes, randomInts, SEED } from '../support/texts.js';
import { fastClock, isCommit, mockBucket } from './buckets.js';
import { contentsOf, hurry, inMemory, sizeOf, text } from './support.js';

const SEEDS = Array.from({ length: 10 }, (_, i) => 10 * (SEED - 1) + i + 1);
const [WRITERS, ROUNDS] = [4, 25];

/** Changes of up to 2 KB are small, and tails are closed and packed all the time. */
const OPTIONS = { segmentBytes: 262_144, threads: 1 };

const KINDS = [...Array(6).fill('append'), 'add', 'add', 'addMany', 'merge', 'remove', 'reclaim'];

class Network {
  isFaulty = true;
  /** The files just after each commit that has landed. */
  states = [];
  late = [];
  #answers = [];

  constructor(files, next, isStale) {
    Object.assign(this, { files, next, isStale });
  }

  async #delay(most) {
    for (let turns = this.next(most); turns > 0; turns--) await new Promise(setImmediate);
  }

  around = async (request, perform) => {
    const land = () => {
      const result = perform();
      if (isCommit(request) && result) this.states.push(new Map(this.files));
      return result;
    };
    const landLater = () => this.late.push(this.#delay(400).then(land));
    const fault = this.isFaulty ? this.next(isCommit(request) ? 16 : 150) : -1;
    await this.#delay(this.next(10) === 0 ? 100 : 5);
    if (fault === 0) throw new Error('timed out, and was lost');
    if (fault === 1) {
      landLater();
      throw new Error('timed out, and is on its way');
    }
    let result = land();
    if (fault === 2 || fault === 3) await this.#delay(200);
    if (fault === 2) throw new Error('timed out, and has landed');
    if (fault === 3) result = land();
    if (fault === 4) landLater();
    if (request.method === 'read' && result?.tag && request.name === 'manifest') {
      this.#answers = [result, ...this.#answers.slice(0, 5)];
      if (this.isFaulty && this.isStale && this.next(20) === 0) result = this.#answers.at(-1);
    }
    await this.#delay(5);
    return result;
  };
}

async function* once(piece) {
  for (let at = 0; at < piece.length; at += 3000) {
    await new Promise(setImmediate);
    yield Buffer.from(piece.slice(at, at + 3000));
  }
}

/** Notes each change with its fate: `'made'`, `'refused'`, or `'unknown'` where the error says so. */
async function write(id, open, next, skipHours, changes) {
  let collection;
  for (let round = 0; round < ROUNDS; round++) {
    const length = [20, 20, 1500, 1500, 15_000, 70_000][next(6)];
    const filler = next(2)
      ? prose(length, 1 + next(1000))
      : Buffer.from(randomBytes(length, 256, 1 + next(1000))).toString('base64');
    const piece = `<${id} ${round} ${text(filler).replace(/[<>]/g, '')}>`;
    const kind = KINDS[next(KINDS.length)];
    const name = kind === 'append' ? ['shared', `log ${id}`][next(2)] : `own ${id} ${next(2)}`;
    const source = next(2) ? piece : once(piece);
    const calls = {
      append: () => collection.append(name, source, OPTIONS),
      add: () => collection.add([{ name, source }], OPTIONS),
      // So many names need pages, in the recent table or among the documents.
      addMany() {
        const others = Array.from({ length: [250, 1100][next(2)] }, (_, i) => ({ name: `${i} ${id}`, source: '' }));
        return collection.add([{ name, source }, ...others], OPTIONS);
      },
      merge: async () => collection.merge([memoryStorage((await inMemory({ [name]: piece }, OPTIONS)).files)], OPTIONS),
      remove: () => collection.remove(name),
      reclaim: () => collection.reclaim(OPTIONS),
    };
    if (next(60) === 0) skipHours(30);
    // A writer that is dropped without a `close` stands for one that has died.
    if (next(12) === 0) collection = undefined;
    collection ??= await open().catch(() => {});
    if (!collection) continue;
    const outcome = await calls[kind]().then(
      (result) => ({ fate: 'made', length: result?.length }),
      (error) => ({ fate: /^cannot tell whether/.test(error.message) ? 'unknown' : 'refused', error }),
    );
    changes.push({ id, kind, name, piece, ...outcome });
  }
  await collection?.close();
}

function checkLog(log, appends) {
  const pieces = log.match(/<[^<>]*>/g) ?? [];
  expect(pieces.join('') === log).toBe(true);
  const present = appends.filter(
    ({ piece, fate }) => fate === 'made' || (fate === 'unknown' && pieces.includes(piece)),
  );
  const head = (piece) => `${piece.split(' ', 2)} ${piece.length}`;
  for (let id = 0; id < WRITERS; id++) {
    const own = present.filter((change) => change.id === id && change.fate === 'made').map(({ piece }) => piece);
    expect(pieces.filter((piece) => own.includes(piece)).map(head)).toEqual(own.map(head));
  }
  expect(pieces.map(head).sort()).toEqual(present.map(({ piece }) => head(piece)).sort());
  for (const { piece, length } of present) if (length) expect(log.indexOf(piece) + piece.length).toBe(length);
}

/** A document is what its last acknowledged change left, or what one of unknown fate did. */
function checkDocument(found, changes) {
  const last = changes.findLastIndex(({ fate, error }) => fate === 'made' || error.code === 'NOT_FOUND');
  const possible = changes.filter(({ fate }, i) => i === last || (i > last && fate === 'unknown'));
  const contents = possible.map(({ kind, piece }) => (kind === 'remove' ? undefined : piece));
  expect([...contents, ...(last < 0 ? [undefined] : [])].includes(found)).toBe(true);
}

test.each(SEEDS)('with the seed %i, no acknowledged change is lost or made twice', async (seed) => {
  hurry();
  const skipHours = fastClock();
  const files = new Map();
  const network = new Network(files, randomInts(seed), seed % 3 === 0);
  const open = () => openCollection(mockBucket(files, network.around), { create: true, wait: Infinity });
  const changes = [];
  const ids = Array.from({ length: WRITERS }, (_, id) => id);
  await Promise.all(ids.map((id) => write(id, open, randomInts(100 * seed + id), skipHours, changes)));
  network.isFaulty = false;
  await Promise.all(network.late);

  const expected = /timed out|no document named|as leftovers|for leftovers|keeps refusing/;
  expect(changes.flatMap(({ error }) => error ?? []).filter((error) => !expected.test(error.message))).toEqual([]);
  expect(changes.filter(({ fate }) => fate === 'made').length).toBeGreaterThan((WRITERS * ROUNDS) / 2);
  for (const state of network.states) await (await openCollection(memoryStorage(state))).info();
  for (const state of network.states.filter((_, i) => i % 8 === 0))
    await (await openCollection(memoryStorage(state))).verify();

  const collection = await open();
  await collection.verify();
  const contents = await contentsOf(collection);
  const named = changes.filter(({ kind }) => kind !== 'reclaim');
  for (const name of new Set(named.map(({ name }) => name))) {
    const own = named.filter((change) => change.name === name);
    if (own[0].kind === 'append') checkLog(contents[name] ?? '', own);
    else checkDocument(contents[name], own);
  }

  skipHours(26);
  const { storedBytes, removedLength } = await collection.reclaim(OPTIONS);
  expect([sizeOf(files), removedLength]).toEqual([storedBytes, 0]);
  expect(JSON.stringify(await contentsOf(await open())) === JSON.stringify(contents)).toBe(true);
});
