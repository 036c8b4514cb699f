// Serves the playground, opens it in Chromium before each test, and works its controls as a visitor would.

import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join as joinPath } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { decompress, factorize } from '../../../build/esm/index.js';
import { launchChromium } from './chromium.js';

export const PATIENCE = { timeout: 100_000 };

/** A temporary folder, for the test file's own files too. */
export let folder;
let server;
let browser;
/** The current test's page. */
export let page;
/** Uncaught errors, and requests to anywhere but the servers. */
let faults;
/** The addresses that the page may ask: its own, and those that a test adds. */
export let servers;
/** The questions that the page has `asked`, and whether the visitor `agrees` to the next. */
export let visitor;

export function usePlayground() {
  beforeAll(async () => {
    folder = await mkdtemp(joinPath(tmpdir(), 'lzslice-playground-'));
    server = await createServer({
      root: fileURLToPath(new URL('../../../examples/playground', import.meta.url)),
      cacheDir: joinPath(folder, 'vite'),
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0, watch: null },
    });
    await server.listen();
    browser = await launchChromium();
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
    await rm(folder, { recursive: true, force: true });
  });

  beforeEach(async () => {
    const [address] = server.resolvedUrls.local;
    faults = [];
    servers = [address];
    page = await (await browser.newContext({ viewport: { width: 1200, height: 1000 } })).newPage();
    page.setDefaultTimeout(PATIENCE.timeout);
    page.on('pageerror', (error) => faults.push(error));
    page.on('request', (request) => servers.some((url) => request.url().includes(url)) || faults.push(request.url()));
    visitor = { asked: [], agrees: true };
    page.on('dialog', (dialog) => {
      visitor.asked.push(dialog.type() === 'confirm' ? dialog.message() : dialog.type());
      return visitor.agrees ? dialog.accept() : dialog.dismiss();
    });
    await page.goto(address);
    await settled();
  });

  afterEach(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });
}

export const settled = () => page.waitForSelector('body[data-state=ready]:not(:has([aria-busy=true]))');
export const kept = () => page.waitForSelector('#keeping:text-is("Kept in this browser.")');
export const textOf = (selector) => page.textContent(selector);
export const textsOf = (selector) => page.locator(selector).allTextContents();
export const typed = () => page.inputValue('#editor');
export const factor = (number) => page.locator(`.factor[data-number="${number}"]`);
export const range = async () => [Number(await page.inputValue('#start')), Number(await page.inputValue('#end'))];
export const count = (number) => number.toLocaleString('en');
export const choose = (content, name = 'text.txt') =>
  page.setInputFiles('#file', { name, mimeType: 'text/plain', buffer: Buffer.from(content) });

export async function open(content, name) {
  await choose(content, name);
  await settled();
}

export async function makeFolder(files, title = 'notes') {
  const path = joinPath(await mkdtemp(joinPath(folder, 'folder-')), title);
  await mkdir(path);
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(joinPath(path, name)), { recursive: true });
    await writeFile(joinPath(path, name), content);
  }
  return path;
}

/** Drops real files as the desktop would, which gives the page entries that a DataTransfer made by script lacks. */
export async function drop(...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 100,
      y: 30,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

export async function folderOpened() {
  await page.waitForSelector('#folder');
  await settled();
}

export async function pick(control, value) {
  await page.selectOption(control, value);
  await settled();
}

export async function typeRange(start, end) {
  await page.fill('#start', String(start));
  await page.fill('#end', String(end));
  await page.keyboard.press('Enter');
  await settled();
}

export async function dragOnPlot(from, to) {
  const { x, y, width, height } = await page.locator('#plot').boundingBox();
  await page.mouse.move(x + from * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + height / 2, { steps: 10 });
  await page.mouse.up();
  await settled();
}

export async function download(button = '#download') {
  const [file] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

/** The factors of an ASCII text from `first` up to `last`, as strings. */
export function factorsOf(bytes, scheme, first = 0, last = 1000) {
  const factors = factorize(bytes, { scheme });
  return Array.from({ length: Math.min(last, factors.count) - first }, (_, i) => {
    const { start, length } = factors.at(first + i);
    return Buffer.from(bytes.subarray(start, start + length)).toString();
  });
}

export async function search(pattern) {
  await page.fill('#pattern', pattern);
  await settled();
}

/** The whole text as the index has it. */
export async function wholeText() {
  await page.click('#select-all');
  await settled();
  return Buffer.from(decompress((await download()).bytes));
}

/** Where the editor's selection starts and ends in a text of ASCII. */
export async function selection() {
  const [start] = await range();
  return page.$eval('#editor', (editor, from) => [from + editor.selectionStart, from + editor.selectionEnd], start);
}

/** Types in the place of the editor's characters from `start` up to `end`, and waits for no answer. */
export async function pressAt(start, end, keys) {
  await page.focus('#editor');
  await page.$eval('#editor', (editor, selection) => editor.setSelectionRange(...selection), [start, end]);
  await (keys === '' ? page.keyboard.press('Backspace') : page.keyboard.type(keys));
}

export async function typeAt(start, end, keys) {
  await pressAt(start, end, keys);
  await settled();
}

/** Records the arguments of each call of these methods of the open text's index. Resolves to a function that reads them. */
export async function watchIndex(...methods) {
  await expect.poll(() => page.workers().length, PATIENCE).toBe(1);
  const [worker] = page.workers();
  const library = `/@fs${fileURLToPath(new URL('../../../build/esm/index.js', import.meta.url))}`;
  // A string, since vitest would rewrite the import.
  await worker.evaluate(`import(${JSON.stringify(library)}).then(({ TextIndex: { prototype } }) => {
    globalThis.calls = [];
    for (const method of ${JSON.stringify(methods)}) {
      const original = prototype[method];
      prototype[method] = function (...args) {
        calls.push([method, ...args.map((arg) => (arg instanceof Uint8Array ? [...arg] : arg))]);
        return original.apply(this, args);
      };
    }
  })`);
  return () => worker.evaluate('calls.splice(0)');
}
