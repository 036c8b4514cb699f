// A real S3 server: SeaweedFS, on loopback, with one bucket named `bucket` and one key that may use it.

import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';
import { afterAll, beforeAll } from 'vitest';
import { freePorts, removeFolder, start, temporaryFolder } from './processes.js';

export const CREDENTIALS = { accessKeyId: 'TESTKEY', secretAccessKey: 'test/secret+key' };

const IDENTITY = {
  name: 'tests',
  credentials: [{ accessKey: CREDENTIALS.accessKeyId, secretKey: CREDENTIALS.secretAccessKey }],
  actions: ['Admin', 'Read', 'Write', 'List'],
};

const PARTS = ['master', 'volume', 'filer', 's3'];
const PORT_FLAGS = PARTS.flatMap((part) => [`-${part}.port`, `-${part}.port.grpc`]);

/** The S3 port opens before the volumes can take a file. */
async function untilWritable(server, endpoint) {
  const client = new AwsClient({ ...CREDENTIALS, service: 's3', retries: 0 });
  const put = (path, body) =>
    client.fetch(endpoint + path, { method: 'PUT', body }).then(
      ({ ok }) => ok,
      () => false,
    );
  for (const deadline = Date.now() + 100_000; Date.now() < deadline;) {
    await put('/bucket');
    if (await put('/bucket/ready', 'x'.repeat(100_000))) return;
    if (await Promise.race([sleep(200, false), server.ended.then(() => true)])) break;
  }
  throw new Error(`SeaweedFS has not started; .ci/run shows how to install it:\n${server.output}`);
}

/** A server for one test file. `endpoint` and `variables`, which the command reads, are set before the first test. */
export function useSeaweedFs() {
  const s3 = {};
  let [folder, server, ports] = [];
  beforeAll(async () => {
    folder = await temporaryFolder();
    await writeFile(join(folder, 's3.json'), JSON.stringify({ identities: [IDENTITY] }));
    ports = await freePorts(PORT_FLAGS.length);
    server = start(folder, 'weed', [
      ...['server', '-s3', '-s3.config=s3.json', '-s3.port.iceberg=0', '-dir=.'],
      ...['-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-master.telemetry=false'],
      ...['-master.volumeSizeLimitMB=256', '-volume.max=32', '-volume.minFreeSpace=100MiB'],
      ...['-filer.localSocket=filer.sock', '-s3.localSocket=s3.sock'],
      ...PORT_FLAGS.map((flag, i) => `${flag}=${ports[i]}`),
    ]);
    s3.endpoint = `http://127.0.0.1:${ports[PORT_FLAGS.indexOf('-s3.port')]}`;
    s3.variables = {
      AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
      AWS_SESSION_TOKEN: '',
      AWS_ENDPOINT_URL: s3.endpoint,
      AWS_ENDPOINT_URL_S3: '',
    };
    await untilWritable(server, s3.endpoint);
  });
  afterAll(async () => {
    await server?.stop();
    if (folder) await removeFolder(folder);
    // No flag moves these.
    for (const [i, part] of ports ? PARTS.entries() : [])
      await rm(`/tmp/seaweedfs-${part}-grpc-${ports[2 * i + 1]}.sock`, { force: true });
  });
  return s3;
}
