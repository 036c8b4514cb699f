// A page reads a paged collection from another origin, with the CORS settings of docs/collections.md.

import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { inLines } from '../collection/paged-support.js';
import { HOSTS, serveRanges } from '../collection/range-servers.js';
import { inMemory, sizeOf, text } from '../collection/support.js';
import { prose } from '../support/texts.js';
import { openInChromium, openInFirefox, openInWebKit } from './support/browsers.js';
import { useProject } from './support/project.js';
import { serveFolder } from './support/static-server.js';

const project = useProject();

const TEXT = text(inLines(prose(5_000_000)));
const EXPECTED = [TEXT.slice(3_000_000, 3_000_100), TEXT.split('\n')[19_999]];

const headers = { 'access-control-allow-origin': '*' };
const CORS = { headers, preflight: { 'access-control-allow-headers': 'range, authorization' } };

/** Each has the server's way with ranges, its CORS settings, the reader's headers, and whether every browser can use its ranges. */
const CASES = [
  ...Object.values(HOSTS).map((host, i) => ({ host, cors: CORS, hasRanges: i === 0 })),
  { host: HOSTS['serves ranges'], cors: CORS, headers: { authorization: 'Bearer sesame' }, hasRanges: true },
  // A browser that asks whether it may send Range is refused, and then takes whole files.
  { host: HOSTS['serves ranges'], cors: { headers } },
];

let files;
beforeAll(async () => {
  ({ files } = await inMemory({ text: TEXT }, { threads: 1 }));
});

test.each([
  ['Chromium', openInChromium],
  ['Firefox', openInFirefox],
  ['WebKit', openInWebKit],
])('%s reads from every kind of server, and fetches little from those with ranges', async (_, open) => {
  const page = await serveFolder(project.folder);
  const servers = await Promise.all(CASES.map(({ host, cors }) => serveRanges(files, host, cors)));
  const closed = await serveRanges(files, HOSTS['serves ranges']);
  for (const server of [page, closed, ...servers]) onTestFinished(server.close);
  const hosts = [...servers.map(({ url }, i) => ({ url, headers: CASES[i].headers })), { url: closed.url }];
  await open(`${page.url}/cross-origin.html?hosts=${encodeURIComponent(JSON.stringify(hosts))}`);
  expect(await page.report).toEqual([...CASES.map(() => EXPECTED), 'UNAVAILABLE']);
  for (const [i, { hasRanges }] of CASES.entries()) {
    // Chromium refuses any compressed answer to a range, twice, before the reader asks for the file.
    expect(servers[i].bytes(), `case ${i}`).toBeLessThan(sizeOf(files) * (hasRanges ? 0.15 : 3.1));
  }
});
