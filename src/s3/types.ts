// The public vocabulary of `lzslice/s3`.

import type { HttpOptions } from '../collection/types.js';

/** Options of `s3Storage`. An upload gets one `timeout` for each 256 KiB that it has. */
export interface S3Options extends Omit<HttpOptions, 'headers'> {
  /** Names the key that signs the requests. */
  accessKeyId: string;
  /** That key's secret. */
  secretAccessKey: string;
  /** For temporary credentials. When they expire, open the collection with a new storage. */
  sessionToken?: string | undefined;
  /** By default the one in the host's name, or else `us-east-1`. */
  region?: string | undefined;
  /** The server for an `s3://` URL. By default it is AWS's, in the region. */
  endpoint?: string | URL | undefined;
}
