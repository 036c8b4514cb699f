// Several writers and readers at once, over a storage that delays, fails, lands writes late, serves old manifests and is
// put back from copies. The model is a plain object for each manifest that was ever written. FUZZ_SEED picks other runs.

import { expect, test } from 'vitest';
import { memoryStorage, openCollection } from '../../src/collection.ts';
import { prose, randomInts, SEED } from '../support/texts.js';
import { collect, contentsOf, hurry, naiveSearch, restore, text } from './support.js';

const RUNS = 8;
const FIRST_SEED = 1 + RUNS * (SEED - 1);

const NAMES = ['a', 'b', 'c', 'd', 'e'];
const POOL = text(prose(100_000));

/** The failures that the storage makes up. */
class Fault extends Error {}

class World {
  files = new Map();
  /** What the storage's manifest must hold. Only the holder of the lock changes it. */
  contents = {};
  /** Every text that each name has had. A reader may give any of them, whole. */
  versions = new Map(NAMES.map((name) => [name, new Set()]));
  oldManifests = [];
  backups = [];
  /** Manifests that are still on their way. One that lands undoes what was committed meanwhile, but must be whole. */
  late = [];
  isCalm = false;
  counts = { commits: 0, late: 0, restores: 0, stale: 0, faults: 0, reads: 0, tails: 0, segments: 0 };
  #inner = memoryStorage(this.files);

  constructor(seed) {
    this.next = randomInts(seed);
  }

  async delay() {
    for (let turns = this.next(8) === 0 ? this.next(12) : 0; turns > 0; turns--) await new Promise(setImmediate);
  }

  async hazard() {
    await this.delay();
    if (this.isCalm || this.next(60) > 0) return;
    this.counts.faults++;
    throw new Fault();
  }

  land(manifest, contents) {
    this.oldManifests.push(this.files.get('manifest'));
    this.files.set('manifest', manifest);
    this.contents = contents;
    this.counts.commits++;
  }

  /** Runs while no writer is at work. */
  async betweenWriters(act) {
    const writer = await this.#inner.lock({ wait: Infinity });
    await act().finally(writer.release);
  }

  readerStorage() {
    return {
      read: async (name) => {
        await this.hazard();
        const isStale = name === 'manifest' && !this.isCalm && this.oldManifests.length > 0 && this.next(5) === 0;
        if (!isStale) return this.files.get(name);
        this.counts.stale++;
        return this.oldManifests.at(-1 - this.next(Math.min(5, this.oldManifests.length)));
      },
    };
  }

  /** `change` gives the contents that the writer's commit must lead to. */
  writerStorage(change) {
    const lock = async (options) => {
      const writer = await this.#inner.lock(options);
      const step =
        (method) =>
        async (...values) =>
          this.hazard().then(() => writer[method](...values));
      let landLate;
      const write = async (name, bytes) => {
        if (name.endsWith('.tail')) this.counts.tails++;
        if (name.endsWith('.segment')) this.counts.segments++;
        // A marker that the storage refuses protects only against its own writer.
        if (name.endsWith('.doubt')) return writer.write(name, bytes);
        if (name !== 'manifest') return step('write')(name, bytes);
        const contents = change(this.contents);
        for (const name in contents) this.versions.get(name).add(contents[name]);
        await this.hazard();
        const fate = this.next(25);
        if (fate === 0) landLate = () => this.land(bytes, contents);
        else this.land(bytes, contents);
        if (fate <= 1) throw new Fault();
      };
      const release = async () => {
        if (landLate) this.late.push(landLate);
        await writer.release();
      };
      return { write, remove: step('remove'), list: step('list'), release };
    };
    return { read: (name) => this.hazard().then(() => this.files.get(name)), lock };
  }
}

const excuse =
  (...codes) =>
  (error) => {
    if (!(error instanceof Fault) && !codes.includes(error.code)) throw error;
  };

async function runWriter(world, options) {
  const { next } = world;
  let change = (contents) => contents;
  const open = () =>
    openCollection(
      world.writerStorage((contents) => change(contents)),
      { cacheBytes: next(2) * 2 ** 24 },
    );
  const piece = () => POOL.slice(next(50_000)).slice(0, [0, 5, 200, 900, 900, 900, 15_000, 45_000][next(8)]);
  let writer;
  for (let round = 0; round < 70; round++) {
    writer ??= await open().catch(excuse());
    if (!writer) continue;
    const [name, source, choice] = [NAMES[next(NAMES.length)], piece(), next(20)];
    let call;
    if (choice < 12) {
      // Small ones that are made together share a commit.
      const parts = source.length <= 200 ? [source, 'x', 'y'] : [source];
      change = (contents) => ({ ...contents, [name]: (contents[name] ?? '') + parts.join('') });
      const given = (part) => (parts.length === 1 && next(3) === 0 ? new Blob([part]) : part);
      call = Promise.allSettled(parts.map((part) => writer.append(name, given(part), options))).then((outcomes) => {
        for (const { reason } of outcomes) if (reason) throw reason;
      });
    } else if (choice < 16) {
      change = (contents) => ({ ...contents, [name]: source });
      call = writer.add([{ name, source }], options);
    } else if (choice < 18) {
      change = ({ [name]: _, ...others }) => others;
      call = writer.remove(name);
    } else {
      change = (contents) => contents;
      call = choice === 18 ? writer.reclaim(options) : writer.close();
      if (choice === 19) writer = undefined;
    }
    await call.catch(excuse(...(choice >= 16 && choice < 18 ? ['NOT_FOUND'] : [])));
    // Long runs of one writer let its packings be installed.
    if (next(12) === 0) for (let turns = 200; turns > 0; turns--) await new Promise(setImmediate);
  }
  change = (contents) => contents;
  await writer?.close();
}

async function runReader(world, isOver) {
  const { next, versions } = world;
  let reader;
  let held;
  async function readOne() {
    const name = NAMES[next(NAMES.length)];
    const choice = next(6);
    if (choice === 0) return reader.refresh();
    if (choice === 1) expect(versions.get(name)).toContain(text(await reader.extract(name)));
    if (choice === 2) expect(versions.get(name)).toContain(text(Buffer.concat(await collect(reader.stream(name)))));
    if (choice === 3) {
      const document = await reader.document(name);
      held = { document, content: text(await document.extract()) };
      expect(versions.get(name)).toContain(held.content);
    }
    if (choice === 4 && held) {
      expect(text(await held.document.extract())).toBe(held.content);
      expect(await held.document.countMatches('e t')).toBe(naiveSearch({ held: held.content }, 'e t').length);
    }
    if (choice === 5) {
      const found = JSON.stringify(await collect(reader.search('he ', { names: name })));
      const answers = [...versions.get(name), ''].map((content) =>
        JSON.stringify(naiveSearch({ [name]: content }, 'he ')),
      );
      expect(answers).toContain(found);
    }
    world.counts.reads++;
  }
  while (!isOver()) {
    reader ??= await openCollection(world.readerStorage(), { cacheBytes: next(2) * 2 ** 24 }).catch(excuse());
    // With only old manifests, or one from before a backup, a reader finds files missing.
    if (reader) await readOne().catch(excuse('NOT_FOUND', 'CORRUPT_DATA'));
    await new Promise(setImmediate);
  }
  return reader;
}

/** At any time, the storage holds a whole collection with just what was committed. */
async function checkWhole(world) {
  const reader = await openCollection(memoryStorage(new Map(world.files)));
  expect(await contentsOf(reader)).toEqual(world.contents);
  expect(await reader.verify()).toMatchObject({ length: Object.values(world.contents).join('').length });
  await reader.close();
}

async function runOperator(world, isOver) {
  const { next, counts } = world;
  while (!isOver()) {
    await world.betweenWriters(async () => {
      const choice = next(12);
      if (choice === 0) world.backups.push({ files: new Map(world.files), contents: world.contents });
      if (choice === 1 && world.backups.length > 0) {
        const { files, contents } = world.backups[next(world.backups.length)];
        restore(world.files, files);
        Object.assign(world, { contents, late: [] });
        counts.restores++;
      }
      if (choice < 6 && world.late.length > 0) {
        world.late.shift()();
        counts.late++;
      }
      await checkWhole(world);
    });
    for (let turns = next(60); turns >= 0; turns--) await new Promise(setImmediate);
  }
}

async function runAll(world, writerCount, options) {
  let over = false;
  const writers = Promise.all(Array.from({ length: writerCount }, () => runWriter(world, options))).finally(() => {
    over = true;
  });
  const others = [runOperator, runReader, runReader].map((run) => run(world, () => over));
  const [, , ...readers] = await Promise.all([writers, ...others]);
  await checkWhole(world);
  world.isCalm = true;
  for (const reader of readers) {
    await reader.refresh();
    expect(await contentsOf(reader)).toEqual(world.contents);
  }
}

test('a collection loses nothing, and gives no wrong bytes', async () => {
  hurry();
  const totals = {};
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    const world = new World(seed);
    await openCollection(memoryStorage(world.files), { create: true });
    const options = { segmentBytes: [40_000, 130_000, 4_000_000][seed % 3], threads: 1 };
    await runAll(world, 1 + (seed % 4), options).catch((cause) => {
      throw new Error(`in run ${seed}, of FUZZ_SEED=${SEED}`, { cause });
    });
    for (const [name, count] of Object.entries(world.counts)) totals[name] = (totals[name] ?? 0) + count;
  }
  for (const [name, count] of Object.entries(totals)) expect(count, name).toBeGreaterThan(0);
});
