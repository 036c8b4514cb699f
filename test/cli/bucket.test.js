// The commands on `s3://`, against a mock server on loopback.

import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { mockS3 } from '../collection/buckets.js';
import { expectFailure, folder } from './run.js';

const FILES = { 'tree/a.txt': 'one\ntwo\n', 'tree/b.txt': 'two\nthree\n', more: 'four\n' };
const WHERE = 's3://bucket/a+b/é';

async function withServer(variables = {}) {
  const [objects, requests] = [new Map(), []];
  const serve = mockS3(objects);
  const server = createServer(async (request, response) => {
    const { url, method, headers } = request;
    requests.push(request);
    const answer = await serve(`http://s3.test${url}`, {
      method,
      headers,
      body: Buffer.concat(await request.toArray()),
    });
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(Buffer.from(await answer.arrayBuffer()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const here = folder(FILES, {
    AWS_ACCESS_KEY_ID: 'KEYID',
    AWS_SECRET_ACCESS_KEY: 'hush',
    AWS_SESSION_TOKEN: 'token',
    AWS_REGION: 'eu-west-1',
    AWS_ENDPOINT_URL: `http://127.0.0.1:${server.address().port}`,
    ...variables,
  });
  return { ...here, objects, requests };
}

test('every command takes a collection in a bucket, and makes no folder for it', async () => {
  const { ok, path, read, list, objects, requests } = await withServer();
  const out = async (...args) => (await ok(...args)).stdout;
  chmodSync(path('tree/a.txt'), 0o600);
  await ok(`add ${WHERE} tree`);
  await ok(`append ${WHERE} --document tree/a.txt more`);
  await ok(`append ${WHERE} --document log`, 'piped\n');
  await ok(`add ${WHERE} --name gone -`, 'gone');
  await ok(`remove ${WHERE} gone`);
  expect(await out(`reclaim ${WHERE}`)).toMatch(/before, .* after/);
  expect(await out(`list ${WHERE}`)).toBe('log\ntree/a.txt\ntree/b.txt\n');
  expect(await out(`extract ${WHERE} --document tree/a.txt`)).toBe('one\ntwo\nfour\n');
  expect(await out(`grep three ${WHERE}`)).toBe('tree/b.txt:three\n');
  expect(await out(`info ${WHERE}`)).toMatch(/documents +3/);
  for (const command of ['factorize', 'compress', 'profile --window 2']) {
    await ok(`${command} ${WHERE} --document log`);
  }
  await ok(`verify ${WHERE}`);
  await ok(`restore ${WHERE} -o copy`);
  expect([`${read('copy/log')}`, list()]).toEqual(['piped\n', ['copy', 'more', 'tree']]);
  expect([...objects.keys()].sort()).toEqual([expect.stringMatching(/^a\+b\/é\/\w+\.segment$/), 'a+b/é/manifest']);
  expect(requests[0].headers).toMatchObject({
    authorization: expect.stringMatching(/Credential=KEYID\/\d+\/eu-west-1\/s3\//),
    'x-amz-security-token': 'token',
  });
});

test.each(['append $ --document log more', 'add $ more'])('%s takes three requests', async (command) => {
  const { ok, requests } = await withServer();
  await ok(`add ${WHERE} tree`);
  requests.length = 0;
  await ok(command.replace('$', WHERE));
  expect(requests.map(({ method }) => method)).toEqual(['GET', 'PUT', 'PUT']);
});

test.each([
  [`list ${WHERE}`, { AWS_SECRET_ACCESS_KEY: '' }, /the variable AWS_SECRET_ACCESS_KEY is not set/],
  [`list ${WHERE}`, { AWS_SECRET_ACCESS_KEY: 'hush\n' }, /secretAccessKey .* character/],
  [`list ${WHERE}`, {}, /there is no collection at s3:\/\/bucket\/a\+b\/é\//],
  ['add s3://other/c more', {}, /no such bucket/],
  ['add s3://KEYID:hush@bucket/c more', {}, /must name a bucket/],
  ['add s3://KEYID:hu/hush@bucket/c more', {}, /must name a bucket/],
])('%s with %j fails in one line, without a secret', async (command, variables, cause) => {
  const outcome = await (await withServer(variables)).run(command);
  expectFailure(outcome, 1, cause);
  expect(outcome.stderr).not.toMatch(/KEYID|hush|token/);
});
