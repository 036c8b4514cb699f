// The revisions that examples/edge-worker takes by PUT, in the real workerd and its R2.

import { writeFile } from 'node:fs/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectSameBytes } from '../support/assertions.js';
import { revisions } from '../support/texts.js';
import { startWorkerd } from './support/processes.js';
import { useProject } from './support/project.js';

const project = useProject('examples/edge-worker');

let server;

async function restart(variables) {
  await server?.stop();
  await writeFile(project.path('variables'), variables);
  server = await startWorkerd(project.folder, 'wrangler.json', '--env-file', 'variables');
}

beforeAll(async () => {
  await writeFile(project.path('text.txt'), 'the text of the deployment');
  await project.run('node', 'make-index.js', 'text.txt');
  await restart('PUT_TOKEN=sesame\n');
});
afterAll(() => server?.stop());

const ask = (name, init) => fetch(`${server.url}/revisions/${name}`, init);
const put = (name, body, token = 'sesame', more = {}) =>
  ask(name, { method: 'PUT', body, headers: { authorization: `Bearer ${token}` }, ...more });

test.each([
  ['a revision that was never put', () => ask('none'), 404],
  ['a wrong token', () => put('none', 'text', 'barley'), 401],
  ['no name', () => put('', 'text'), 400],
  ['a name that is not UTF-8', () => put('%ff', 'text'), 400],
  ['a body of unknown length', () => put('none', new Blob(['text']).stream(), 'sesame', { duplex: 'half' }), 411],
  ['a body that is too long', () => put('none', new Uint8Array(8 * 1024 * 1024 + 1)), 413],
  ['another method', () => ask('none', { method: 'DELETE' }), 405],
])('%s is refused, and nothing is stored', async (_, request, status) => {
  expect((await request()).status, server.output).toBe(status);
  expect((await ask('none')).status).toBe(404);
});

test('revisions that are put at once are all served, also after a restart without the token', async () => {
  const text = revisions(24 * 100_000, 100_000);
  // Every fourth is long enough to go straight to a segment.
  const bodies = Array.from({ length: 24 }, (_, i) => text.subarray(i * 100_000, (i + (i % 4 ? 0.2 : 1)) * 100_000));
  for (let from = 0; from < bodies.length; from += 6) {
    const responses = await Promise.all(bodies.slice(from, from + 6).map((body, i) => put(`é/${from + i}`, body)));
    for (const response of responses) expect(response.status, await response.text()).toBe(201);
  }
  bodies[3] = Buffer.from('put again');
  expect((await put('é/3', bodies[3])).headers.get('location')).toBe('/revisions/%C3%A9%2F3');
  await restart('');
  for (const [i, body] of bodies.entries())
    expectSameBytes(Buffer.from(await (await ask(`é/${i}`)).arrayBuffer()), body);
  expect((await put('late', 'text', 'undefined')).status).toBe(403);
});
