// The installed `lzslice/fasta` in browsers, each of which has a gzip decoder of its own.

import { expect, onTestFinished, test } from 'vitest';
import { openInChromium, openInFirefox, openInWebKit } from './support/browsers.js';
import { prepareGenomes } from './support/genomes.js';
import { useProject } from './support/project.js';
import { serveFolder } from './support/static-server.js';

const project = useProject();

test.each([
  ['Chromium', openInChromium],
  ['Firefox', openInFirefox],
  ['WebKit', openInWebKit],
])('packed FASTA is added, restored and searched in %s', async (_, open) => {
  const expected = await prepareGenomes(project.folder);
  const server = await serveFolder(project.folder);
  onTestFinished(() => server.close());
  await open(`${server.url}/genomes.html`);
  expect(await server.report).toEqual(expected);
});
