// The installed package in the real workerd, whose globals depend on a worker's compatibility date.

import { writeFile } from 'node:fs/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { prepareGenomes } from './support/genomes.js';
import { startWorkerd } from './support/processes.js';
import { useProject } from './support/project.js';
import { prepareScenario } from './support/scenario.js';

const project = useProject();

let expected;
let onGenomes;
beforeAll(async () => {
  expected = await prepareScenario(project.folder);
  onGenomes = await prepareGenomes(project.folder);
});

describe.each([
  ['2024-01-01', 'no FinalizationRegistry or MessageChannel'],
  ['2026-01-01', 'both of those'],
  ['2026-12-01', "Node's globals too"],
])('as of %s, with %s', (date) => {
  let server;
  beforeAll(async () => {
    const config = {
      name: 'scenario',
      main: 'workerd.js',
      compatibility_date: date,
      compatibility_flags: ['disallow_eval_during_startup'],
    };
    await writeFile(project.path('wrangler.json'), JSON.stringify(config));
    server = await startWorkerd(project.folder, 'wrangler.json');
  });
  afterAll(() => server?.stop());

  test('the scenario runs in a request', async () => {
    expect(await server.getJson('/scenario')).toEqual(expected);
  });

  test('indexes are built at global scope, where compiling bytes is forbidden', async () => {
    expect(await server.getJson('/startup')).toEqual({ compiledAtStartup: false, lengths: [1, 1, 2, 2, 2, 1] });
  });

  test('grep searches an index, a collection and a document', async () => {
    expect(await server.getJson('/grep')).toEqual([18_000, 18_000, 18_000]);
  });

  test('FASTA is added from gzip and bgzip, restored and searched', async () => {
    expect(await server.getJson('/fasta')).toEqual(onGenomes);
  });

  test('builds left unfinished by one request do not hold up the next', async () => {
    expect(await server.getJson('/abandon')).toBe('abandoned');
    expect(await server.getJson('/build')).toBe(6);
  });
});
