// Appends numbered lines to one document in a bucket until it is killed, or has made COUNT: URL WRITER COUNT.
// It prints "made NUMBER" for each that is acknowledged.

import { randomBytes } from 'node:crypto';
import { writeSync } from 'node:fs';
import { openCollection } from 'lzslice/collection';
import { s3Storage } from 'lzslice/s3';

const [url, writer, count] = process.argv.slice(2);
const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = process.env;
const collection = await openCollection(s3Storage(url, { accessKeyId, secretAccessKey, timeout: 2000 }), {
  create: true,
});

for (let number = 0; number < Number(count); number++) {
  // Most lines lie in the manifest. Some fill a tail, and some streams go straight to a segment.
  const length = number % 20 === 7 ? 100_000 : [10, 10, 3000][number % 3];
  const line = `${writer} ${number} ${randomBytes(length).toString('base64')}\n`;
  try {
    await collection.append('log', number % 2 ? new Blob([line]).stream() : line, { segmentBytes: 1_000_000 });
    writeSync(1, `made ${number}\n`);
  } catch (error) {
    writeSync(1, `failed ${number} ${error.message}\n`);
  }
}
await collection.close();
