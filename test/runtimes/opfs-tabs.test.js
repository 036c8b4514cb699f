// Tabs that write to one collection at once, and are closed in the middle. In Chromium and Firefox.

import { describe, expect, test } from 'vitest';
import { BROWSERS, useBrowser } from './opfs-support.js';
import { useProject } from './support/project.js';

const project = useProject();

const ROUNDS = 8;

/**
 * Appends numbered lines until it is stopped, and tells every tab of each that is acknowledged. Their sizes and the small
 * segments make it write tails, merge them and pack them.
 */
async function startWriter({ open, noise }, path, id) {
  const collection = await open(path);
  const channel = new BroadcastChannel(path);
  globalThis.writing = (async () => {
    for (let number = 1; !globalThis.isStopped; number++) {
      const filling = noise(number % 3 === 0 ? 6000 : 10).join('');
      await collection.append('log', `${id} ${number} ${filling}\n`, { segmentBytes: 256 * 1024 });
      channel.postMessage({ id, number });
    }
    await collection.close();
  })().catch((error) => channel.postMessage({ error: `${id}: ${error.code} ${error}` }));
}

/** Counts what is acknowledged. `more(id, count)` then waits for so many more appends of one writer. */
function listen(_, path) {
  const channel = new BroadcastChannel(path);
  const acknowledged = {};
  const errors = [];
  channel.onmessage = ({ data: { id, number, error } }) => {
    if (error) errors.push(error);
    else acknowledged[id] = number;
  };
  async function more(id, count) {
    const goal = (acknowledged[id] ?? 0) + count;
    while (!(acknowledged[id] >= goal) && errors.length === 0) await new Promise((resolve) => setTimeout(resolve, 5));
    if (errors.length > 0) throw new Error(errors.join());
  }
  Object.assign(globalThis, { channel, acknowledged, errors, more });
}

/** Gives the start of each line, and the bytes of files that `reclaim` has left though nothing needs them. */
async function inspect({ open, textOf, namesIn }, path) {
  const collection = await open(path, { create: false });
  await collection.verify();
  const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(path);
  await collection.reclaim();
  const files = await Promise.all(
    (await namesIn(path)).map(async (name) => (await folder.getFileHandle(name)).getFile()),
  );
  const unneeded = files.reduce((sum, { size }) => sum + size, 0) - (await collection.verify()).storedBytes;
  return { unneeded, log: (await textOf(collection, 'log')).replace(/ \d{10,}$/gm, '') };
}

const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
const numbersOf = (id, log) => Array.from(log.matchAll(new RegExp(`^${id} (\\d+)$`, 'gm')), ([, number]) => +number);

describe.each(BROWSERS)('in %s', (name) => {
  const browser = useBrowser(name, project);

  test.for(['page', 'worker'])(
    'of two tabs that append from a %s, one is closed again and again, and every acknowledged line is there once',
    async (where, { annotate }) => {
      const steady = await browser.openTab();
      await steady.run(listen, where);
      await steady.run(startWriter, where, 'steady');
      for (const round of upTo(ROUNDS)) {
        const tab = await browser.openTab(where);
        await tab.run(startWriter, where, `closed${round}`);
        await steady.run((_, id, count) => more(id, count), `closed${round}`, round);
        await tab.page.close();
        await steady.run(() => more('steady', 2));
      }
      await steady.run(() => Object.assign(globalThis, { isStopped: true }).writing);
      const { log, unneeded } = await steady.run(inspect, where);
      const [acknowledged, errors] = await steady.run(() => [acknowledged, errors]);
      expect([errors, unneeded, Object.keys(acknowledged).length]).toEqual([[], 0, ROUNDS + 1]);
      expect(log).toMatch(/^((steady|closed\d+) \d+\n)+$/);
      for (const [id, last] of Object.entries(acknowledged)) {
        const numbers = numbersOf(id, log);
        // The append that was under way may have been committed.
        expect(id === 'steady' ? [upTo(last)] : [upTo(last), upTo(last + 1)]).toContainEqual(numbers);
      }
      await annotate(`${log.split('\n').length - 1} lines`);
    },
  );

  test('a browser that is killed while it appends keeps every acknowledged line', async () => {
    for (const round of upTo(ROUNDS)) {
      const tab = await browser.openTab();
      await tab.run(listen, 'killed');
      await tab.run(startWriter, 'killed', `round${round}`);
      const last = await tab.run((_, id) => more(id, 12).then(() => acknowledged[id]), `round${round}`);
      await browser.restart('kill');
      const { log } = await (await browser.openTab()).run(inspect, 'killed');
      const numbers = numbersOf(`round${round}`, log);
      expect(numbers).toEqual(upTo(Math.max(last, numbers.length)));
    }
  });

  /** Begins a change, and resolves when a file of it has reached a call of the browser's, which then never settles. */
  async function hangAt({ open, noise }, path, { type, method, skipped, isMade }) {
    const collection = await open(path);
    await collection.append('log', 'before\n');
    const { prototype } = globalThis[type];
    const original = prototype[method];
    let calls = 0;
    await new Promise((hung) => {
      prototype[method] = function (...args) {
        if (calls++ < skipped) return original.apply(this, args);
        if (isMade) original.apply(this, args);
        return new Promise(() => hung());
      };
      collection.append('log', `large ${noise(300_000).join('')}\n`);
    });
  }

  const STEPS = [
    ['FileSystemFileHandle', 'createWritable'],
    ['FileSystemWritableFileStream', 'write'],
    ['FileSystemWritableFileStream', 'close'],
    ['FileSystemFileHandle', 'move'],
  ];

  test.each(STEPS)('a tab that is closed at %s.%s leaves a change whole or absent', async (type, method) => {
    const survivor = await browser.openTab();
    // The change writes a segment, and then the manifest.
    for (const skipped of [0, 1]) {
      for (const isMade of [false, true]) {
        const path = `${method}-${skipped}-${isMade}`;
        const tab = await browser.openTab();
        await tab.run(hangAt, path, { type, method, skipped, isMade });
        await tab.page.close();
        const recovered = await survivor.run(async ({ open, opfsStorage }, path) => {
          const writer = await opfsStorage(path).lock({ wait: Infinity });
          await writer.release();
          await (await open(path)).append('log', 'after\n');
          return writer.recovered;
        }, path);
        const { log, unneeded } = await survivor.run(inspect, path);
        const mayBeCommitted = method === 'move' && skipped === 1 && isMade;
        expect([path, recovered, unneeded]).toEqual([path, true, 0]);
        expect(log).toMatch(mayBeCommitted ? /^before\n(large\n)?after\n$/ : /^before\nafter\n$/);
      }
    }
  });
});
