// A Worker that runs the conformance suite on its R2 binding, and signs a request to S3.

import { openCollection, r2Storage } from 'lzslice/collection';
import { s3Storage } from 'lzslice/s3';
import { runConformance } from './storage-conformance.js';

const ANSWERS = {
  '/conformance': (bucket) => {
    let places = 0;
    async function newPlace() {
      const prefix = `a b+é/${places++}`;
      return () => r2Storage(bucket, prefix);
    }
    return runConformance({ openCollection, writes: 'conditional', newPlace });
  },

  async '/listing'(bucket) {
    const { conditional } = r2Storage(bucket, 'many');
    for (let i = 0; i < 1050; i++) await conditional.write(`${i}.page`, new Uint8Array(1), {});
    return new Set(await conditional.list({})).size;
  },

  /** workerd keeps `fetch` from loopback, so this one answers with the request that the runtime has accepted. */
  async '/s3'() {
    const fetch = async (url, init) => new Response(new Request(url, init).headers.get('authorization'));
    const storage = s3Storage('http://s3.test/bucket', { accessKeyId: 'id', secretAccessKey: 'secret', fetch });
    return new Response(await storage.read('manifest', {})).text();
  },
};

export default {
  fetch: async ({ url }, { BUCKET }) => Response.json(await ANSWERS[new URL(url).pathname](BUCKET)),
};
