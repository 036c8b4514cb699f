// Collections in the browser's own storage, in Chromium and Firefox.

import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { casesFor } from './consumer/storage-conformance.js';
import { BROWSERS, useBrowser } from './opfs-support.js';
import { useProject } from './support/project.js';

const project = useProject();

const MiB = 1024 * 1024;
const PLACES = ['page', 'worker'];

const contentsOf = async ({ openCollection, opfsStorage, textOf }, path) => {
  const collection = await openCollection(opfsStorage(path));
  await collection.verify();
  const entries = (await collection.list()).map(async ({ name }) => [name, await textOf(collection, name)]);
  return Object.fromEntries(await Promise.all(entries));
};

test('a bundle has it only if it is imported', async () => {
  async function bundleOf(names) {
    const stdin = { contents: `export { ${names} } from 'lzslice/collection';`, resolveDir: project.folder };
    const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', platform: 'browser', write: false });
    return ['getDirectoryHandle', 'navigator.locks'].filter((word) => outputFiles[0].text.includes(word));
  }
  expect(await bundleOf('openCollection, httpStorage')).toEqual([]);
  expect(await bundleOf('openCollection, opfsStorage')).toHaveLength(2);
});

test('in Node it is UNSUPPORTED', async () => {
  const script =
    "try { require('lzslice/collection').opfsStorage('a'); } catch (e) { console.log(e.code, e.message); }";
  expect(await project.run('node', '--input-type=commonjs', '--eval', script)).toMatch(
    /^UNSUPPORTED .* no origin private file system/,
  );
});

describe.each(BROWSERS)('in %s', (name) => {
  const browser = useBrowser(name, project);

  test.each(PLACES)('it passes the conformance suite in a %s', async (where) => {
    const tab = await browser.openTab(where);
    const outcomes = await tab.run(({ runConformance, openCollection, opfsStorage }) =>
      runConformance({
        openCollection,
        writes: 'lock',
        async newPlace() {
          const path = `conformance/${crypto.randomUUID()}`;
          return () => opfsStorage(path);
        },
      }),
    );
    expect(outcomes).toEqual(Object.fromEntries(casesFor({ writes: 'lock' }).map(([title]) => [title, 'passed'])));
  });

  test.each(PLACES)('what a %s writes is there after a reload, and after a restart', async (where) => {
    const long = Array.from({ length: 40_000 }, (_, i) => `line ${i * i}\n`).join('');
    const tab = await browser.openTab(where);
    await tab.run(
      async ({ open }, path, long) => {
        const collection = await open(path);
        await collection.add([{ name: 'long', source: new Blob([long]) }], { segmentBytes: 256 * 1024 });
        await collection.add([{ name: 'gone', source: 'soon' }]);
        await collection.remove('gone');
        await collection.reclaim();
        await collection.append('short', 'one');
      },
      `app/${where}`,
      long,
    );
    await tab.page.reload();
    expect(await tab.run(contentsOf, `/app//${where}/`)).toEqual({ long, short: 'one' });
    await browser.restart();
    expect(await (await browser.openTab()).run(contentsOf, `app/${where}`)).toEqual({ long, short: 'one' });
  });

  test('opening what is not there makes nothing, and a place that cannot hold a collection is refused', async () => {
    const tab = await browser.openTab();
    const outcome = await tab.run(async ({ open, errorOf, namesIn }) => {
      await open('places/inner');
      const paths = ['places', 'places/inner/manifest', 'places/../inner', 'a\\b', '/', 7];
      return {
        missing: await errorOf(() => open('places/none', { create: false })),
        refused: await Promise.all(paths.map((path) => errorOf(() => open(path)))),
        names: await namesIn('places'),
      };
    });
    expect(outcome.missing).toMatchObject({ code: 'NOT_FOUND', message: expect.stringContaining('opfs:/places/none') });
    expect(outcome.refused).toMatchObject(
      [/holds other files/, /is a file/, ...Array(4).fill(/^expected the path of a folder/)].map((message) => ({
        code: 'INVALID_INPUT',
        message: expect.stringMatching(message),
      })),
    );
    expect(outcome.names).toEqual(['inner']);
  });

  test.each([
    ['delete StorageManager.prototype.getDirectory', 'no origin private file system'],
    ['delete Navigator.prototype.locks', 'no Web Locks API'],
    ['delete FileSystemFileHandle.prototype.createWritable', 'lack createWritable'],
    ["navigator.storage.getDirectory = () => Promise.reject(new DOMException('No', 'SecurityError'))", 'refuses'],
    ["navigator.locks.request = () => Promise.reject(new DOMException('No', 'SecurityError'))", 'refuses'],
  ])('after `%s`, opening gets UNSUPPORTED', async (script, reason) => {
    const tab = await browser.openTab();
    await tab.page.evaluate(`void (${script})`);
    expect(await tab.run(({ open, errorOf }) => errorOf(() => open('lacking')))).toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining(reason),
    });
  });

  test("a lock that the browser refuses gets the library's error", async () => {
    const tab = await browser.openTab();
    const errors = await tab.run(async ({ opfsStorage, errorOf }) => {
      const errors = [];
      for (const name of ['SecurityError', 'InvalidStateError']) {
        navigator.locks.request = () => Promise.reject(new DOMException('No', name));
        errors.push(await errorOf(() => opfsStorage('refused').lock({ wait: 0 })));
      }
      return errors;
    });
    expect(errors).toMatchObject([{ code: 'UNSUPPORTED' }, { code: 'UNAVAILABLE' }]);
  });

  test('a path with a lone surrogate is refused, since it would share a folder and not its lock', async () => {
    const tab = await browser.openTab();
    expect(await tab.run(({ opfsStorage, errorOf }) => errorOf(() => opfsStorage('a\ud800')))).toMatchObject({
      code: 'INVALID_INPUT',
    });
  });

  test('a writer waits for one in another tab, gives up or is aborted, and goes on once that tab is closed', async () => {
    const [holder, tab] = [await browser.openTab(), await browser.openTab('worker')];
    await holder.run(async ({ open, opfsStorage }) => {
      await open('held');
      await opfsStorage('/held/').lock({ wait: 0 });
    });
    const errors = await tab.run(async ({ open, errorOf }) => {
      const append = async (wait, options) => (await open('held', { wait })).append('log', String(wait), options);
      globalThis.waiting = append(Infinity);
      return [
        await errorOf(() => append(0)),
        await errorOf(() => append(50)),
        await errorOf(() => append(Infinity, { signal: AbortSignal.timeout(200) })),
      ];
    });
    expect(errors).toMatchObject([{ code: 'LOCKED' }, { code: 'LOCKED' }, { name: 'TimeoutError' }]);
    await holder.page.close();
    await tab.run(() => waiting);
    expect(await tab.run(contentsOf, 'held')).toEqual({ log: 'Infinity' });
  });

  test('a reader beside a writer sees each version of a file whole', async () => {
    const [writer, reader] = [await browser.openTab('worker'), await browser.openTab()];
    await reader.run(({ opfsStorage }) => {
      async function watch(seen) {
        while (!seen.has('100 of 100000')) {
          const bytes = await opfsStorage('race').read('manifest', {});
          if (bytes || seen.size > 0) seen.add(`${[...new Set(bytes)]} of ${bytes?.length}`);
        }
        return [...seen];
      }
      globalThis.reading = watch(new Set());
    });
    await writer.run(async ({ opfsStorage }) => {
      const writer = await opfsStorage('race').lock({ wait: 0 });
      for (let i = 1; i <= 100; i++) await writer.write('manifest', new Uint8Array(i * 1000).fill(i));
      await writer.release();
    });
    const seen = await reader.run(() => reading);
    expect(seen.length).toBeGreaterThan(5);
    expect(seen.filter((version) => !/^(\d+) of \1(000)$/.test(version))).toEqual([]);
  });

  test('a reader that hangs does not stop a writer, and then reads the new file', async () => {
    const [writer, reader] = [await browser.openTab(), await browser.openTab()];
    const write = async ({ opfsStorage }, byte) => {
      const writer = await opfsStorage('hung').lock({ wait: 0 });
      await writer.write('manifest', Uint8Array.of(byte));
      await writer.release();
    };
    await writer.run(write, 1);
    await reader.run(({ opfsStorage }) => {
      const { arrayBuffer } = Blob.prototype;
      return new Promise((hung) => {
        Blob.prototype.arrayBuffer = () => {
          Blob.prototype.arrayBuffer = arrayBuffer;
          return new Promise(() => hung());
        };
        globalThis.reading = opfsStorage('hung').read('manifest', {});
      });
    });
    await writer.run(write, 2);
    expect(await reader.run(async () => [...(await reading)])).toEqual([2]);
  });

  test.each(['deleted', 'emptied'])(
    'a manifest that a killed browser had %s gives way to the staged one',
    async (path) => {
      const tab = await browser.openTab();
      await tab.run(async ({ open }, path) => {
        await (await open(path)).append('log', 'one');
        const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(path);
        const stage = await folder.getDirectoryHandle('.stage', { create: true });
        await (await folder.getFileHandle('manifest')).move(stage, 'manifest');
        if (path === 'emptied') await folder.getFileHandle('manifest', { create: true });
      }, path);
      expect(await tab.run(contentsOf, path)).toEqual({ log: 'one' });
      await tab.run(async ({ open }, path) => (await open(path)).append('log', ' two'), path);
      expect(await tab.run(contentsOf, path)).toEqual({ log: 'one two' });
      expect(await tab.run(({ namesIn }, path) => namesIn(path), path)).toEqual(['manifest']);
    },
  );
});

describe.each(BROWSERS)('with a quota of 4 MiB in %s', (name) => {
  const browser = useBrowser(name, project, { quota: 4 * MiB });
  const full = { name: 'QuotaExceededError', code: 'EDQUOT', message: expect.stringMatching(/opfs:.* quota .* full$/) };
  const erase = async (_, path) => (await navigator.storage.getDirectory()).removeEntry(path, { recursive: true });

  test.each(PLACES)('a change in a %s that is too large changes nothing, and gives its space back', async (where) => {
    const tab = await browser.openTab(where);
    const outcome = await tab.run(async ({ open, noise, errorOf, namesIn }) => {
      const collection = await open('large');
      await collection.append('log', 'one');
      const error = await errorOf(() => collection.append('log', noise(5_000_000), { segmentBytes: 1_000_000 }));
      const names = await namesIn('large');
      await collection.add([{ name: 'fits', source: noise(2_000_000) }]);
      await collection.remove('fits');
      return { error, names };
    });
    expect(outcome).toEqual({ error: full, names: ['manifest'] });
    expect(await tab.run(contentsOf, 'large')).toEqual({ log: 'one' });
    await tab.run(erase, 'large');
  });

  test('appends up to the last byte are each kept or refused, and go on when there is room', async () => {
    const tab = await browser.openTab();
    const { log, errors } = await tab.run(async ({ open, opfsStorage, noise, errorOf }) => {
      const collection = await open('brim');
      const outcome = { log: '', errors: [] };
      const filler = await opfsStorage('filler').lock({ wait: 0 });
      for (let size = 2 ** 22, i = 0; size >= 64; i++) {
        const refusal = await errorOf(() => filler.write(`f${i}`, new Uint8Array(size)));
        const kept = (await opfsStorage('filler').read(`f${i}`, {}))?.length;
        if (kept !== (refusal ? undefined : size)) throw new Error(`${kept} of ${size} bytes were kept`);
        if (refusal) size /= 2;
        const line = `${noise(100).join('')}\n`;
        const error = await errorOf(() => collection.append('log', line));
        if (error) outcome.errors.push(error);
        else outcome.log += line;
      }
      await filler.release();
      return outcome;
    });
    expect(errors.length).toBeGreaterThan(0);
    expect(errors).toEqual(errors.map(() => full));
    expect(await tab.run(contentsOf, 'brim')).toEqual({ log });
    await tab.run(erase, 'filler');
    await tab.run(async ({ open }) => (await open('brim')).append('log', 'more'));
    expect(await tab.run(contentsOf, 'brim')).toEqual({ log: `${log}more` });
  });
});
