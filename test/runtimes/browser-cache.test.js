// A page follows a collection on a server whose only validator is Last-Modified, which counts whole seconds.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { inMemory } from '../collection/support.js';
import { BROWSERS, useBrowser } from './opfs-support.js';
import { useProject } from './support/project.js';

const project = useProject();

/** All its files were written in one second. */
async function serve(files) {
  const headers = { 'access-control-allow-origin': '*', 'last-modified': 'Sun, 06 Nov 1994 08:49:37 GMT' };
  const server = createServer((request, response) => {
    if (request.headers['if-modified-since']) response.writeHead(304, headers).end();
    else response.writeHead(200, headers).end(files.get(request.url.slice(1)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

describe.each(BROWSERS)('in %s', (name) => {
  const browser = useBrowser(name, project);

  test('a commit in the same second as the one before it is seen', async () => {
    const { collection, files } = await inMemory({ log: 'one' });
    const [url, tab] = [await serve(files), await browser.openTab()];
    const read = async ({ openCollection, textOf }, url) => textOf(await openCollection(url), 'log');
    expect(await tab.run(read, url)).toBe('one');
    await collection.append('log', ' two');
    expect(await tab.run(read, url)).toBe('one two');
  });
});
