// The storage of an `s3://` argument, by the variables that AWS's own tools read.

import type { Storage } from '../../collection.js';
import { s3Storage } from '../../s3.js';

/** An empty variable counts as unset. */
const firstOf = (...names: string[]): string | undefined => names.map((name) => process.env[name]).find(Boolean);

function required(name: string): string {
  const value = firstOf(name);
  if (value === undefined) throw new Error(`needs credentials, and the variable ${name} is not set`);
  return value;
}

export function bucketAt(url: string): Storage {
  return s3Storage(url, {
    accessKeyId: required('AWS_ACCESS_KEY_ID'),
    secretAccessKey: required('AWS_SECRET_ACCESS_KEY'),
    sessionToken: firstOf('AWS_SESSION_TOKEN'),
    region: firstOf('AWS_REGION', 'AWS_DEFAULT_REGION'),
    endpoint: firstOf('AWS_ENDPOINT_URL_S3', 'AWS_ENDPOINT_URL'),
  });
}
