// r2Storage on the R2 of the real workerd, with the installed package.

import { writeFile } from 'node:fs/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { casesFor } from './consumer/storage-conformance.js';
import { startWorkerd } from './support/processes.js';
import { useProject } from './support/project.js';

const project = useProject();

let server;
beforeAll(async () => {
  const config = {
    name: 'buckets',
    main: 'buckets-workerd.js',
    compatibility_date: '2026-01-01',
    r2_buckets: [{ binding: 'BUCKET', bucket_name: 'bucket' }],
  };
  await writeFile(project.path('wrangler.json'), JSON.stringify(config));
  server = await startWorkerd(project.folder, 'wrangler.json');
});
afterAll(() => server?.stop());

test('it passes the conformance suite', async () => {
  const passed = casesFor({ writes: 'conditional' }).map(([name]) => [name, 'passed']);
  expect(await server.getJson('/conformance')).toEqual(Object.fromEntries(passed));
});

test('a listing of more than one page is whole', async () => {
  expect(await server.getJson('/listing')).toBe(1050);
});

test('lzslice/s3 signs a request there too', async () => {
  expect(await server.getJson('/s3')).toMatch(/^AWS4-HMAC-SHA256 Credential=id\/.*Signature=[\da-f]{64}$/);
});
