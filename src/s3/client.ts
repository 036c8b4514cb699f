// Signs and sends requests to a bucket, and says what S3's refusals mean. Timeouts and retries are those of HTTP.

import { AwsV4Signer } from 'aws4fetch';
import { LzsliceError } from '../base/errors.js';
import { LONGEST_TIMER } from '../base/timers.js';
import type { Range } from '../base/types.js';
import { download } from '../collection/storage/download.js';
import { checkFetching, revalidating } from '../collection/storage/http.js';
import { checkOptions } from '../input/options.js';
import { type Address, addressOf, escapeKey, escapeText } from './address.js';
import type { S3Options } from './types.js';
import { textsOf } from './xml.js';

/** Nothing shows how an upload is going, so it gets one more timeout for each so many bytes. */
const BYTES_PER_TIMEOUT = 256 * 1024;

export interface S3Request {
  method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  /** What a message calls it. */
  verb: string;
  /** A file of the collection. Without it, the request is to the bucket. */
  name?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array;
  range?: Range | undefined;
  /** Whether no cache may answer. */
  isFresh?: boolean;
  /** The statuses that are an answer, and no failure. */
  allows?: number[];
  signal: AbortSignal | undefined;
}

export interface Reply {
  body: Uint8Array;
  /** Empty if there is none. */
  etag: string;
}

const ADVICE: Record<string, string> = {
  AccessDenied: 'S3 also answers so for a missing key, unless the credentials may list the bucket',
  InvalidAccessKeyId: 'the access key is not known',
  SignatureDoesNotMatch: 'check the secret key',
  ExpiredToken: 'the session token has expired',
  RequestTimeTooSkewed: "check this machine's clock",
  NoSuchBucket: 'there is no such bucket',
};

/** Only the code of an error is told, since its other fields quote the request, with the key and the token. */
function explanationOf(xml: string, headers: Headers): string {
  const [code = ''] = textsOf(xml, 'Code');
  const region = headers.get('x-amz-bucket-region') ?? textsOf(xml, 'Region')[0] ?? '';
  const isElsewhere = /Redirect$|^AuthorizationHeaderMalformed$/.test(code) && /^[a-z\d-]{1,32}$/.test(region);
  const advice = isElsewhere ? `the bucket is in the region ${region}` : ADVICE[code];
  return /^[A-Z][a-z][A-Za-z\d]{1,48}$/.test(code) ? ` (${code}${advice ? `; ${advice}` : ''})` : '';
}

/** No message quotes the value. A header would refuse other characters, in a message that does. */
function checkWord(name: string, value: unknown, pattern = /^[!-~]+$/): string {
  if (typeof value === 'string' && pattern.test(value)) return value;
  const fault = value ? 'is not a string, or has a character that it cannot have, such as a space' : 'is missing';
  throw new LzsliceError('INVALID_OPTION', `${name} ${fault}`);
}

export async function digestOf(bytes: Uint8Array): Promise<number[]> {
  return [...new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>))];
}

export class Client {
  readonly address: Address;
  readonly #signing: { accessKeyId: string; secretAccessKey: string; sessionToken?: string; region?: string };
  readonly #fetching: ReturnType<typeof checkFetching>;
  /** The keys that are derived for each day. */
  readonly #cache = new Map<string, ArrayBuffer>();

  constructor(url: unknown, options: S3Options) {
    const { accessKeyId, secretAccessKey, sessionToken, region, endpoint } = checkOptions(options);
    this.#signing = {
      accessKeyId: checkWord('accessKeyId', accessKeyId),
      secretAccessKey: checkWord('secretAccessKey', secretAccessKey),
      ...(sessionToken && { sessionToken: checkWord('sessionToken', sessionToken) }),
      ...(region && { region: checkWord('region', region, /^[\w-]+$/) }),
    };
    this.#fetching = checkFetching(options);
    this.address = addressOf(url, this.#signing.region, endpoint);
  }

  /** Gives nothing for a status that the request allows. */
  async send(request: S3Request): Promise<Reply | undefined> {
    const { verb, name = '', body, range, allows = [], signal } = request;
    const { timeout } = this.#fetching;
    const headers = { ...request.headers };
    // With this, the store refuses a body that was cut or changed on the way.
    if (body)
      headers['x-amz-content-sha256'] = (await digestOf(body))
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join('');
    let [etag, explanation] = ['', ''];
    const send = async (ending: AbortSignal, more: Record<string, string>): Promise<Response> => {
      explanation = '';
      const response = await this.#fetch(request, { ...headers, ...more }, ending);
      // A proxy that compresses a body marks its ETag as weak, and S3 would not know it so.
      etag = response.headers.get('etag')?.replace(/^W\//, '') ?? '';
      if (response.ok) return response;
      explanation = explanationOf(await response.text().catch(() => ''), response.headers);
      return new Response(null, { status: statusOf(response.status, explanation, allows), headers: response.headers });
    };
    const label = this.address.label + name;
    const patience = Math.min(timeout * Math.ceil((1 + (body?.length ?? 0)) / BYTES_PER_TIMEOUT), LONGEST_TIMER);
    const bytes = await download({ label, verb, range, send, timeout: patience, signal }).catch((error) => {
      if (!(error instanceof LzsliceError) || error === signal?.reason) throw error;
      throw Object.assign(error, { message: error.message + explanation });
    });
    if (bytes) return { body: bytes, etag };
    if (explanation.includes('NoSuchBucket') || allows.length === 0) {
      throw new LzsliceError('NOT_FOUND', `cannot ${verb} ${label}: the server answered with status 404${explanation}`);
    }
    return undefined;
  }

  /** A request is signed anew for each try, since a signature expires. */
  async #fetch(request: S3Request, headers: Record<string, string>, signal: AbortSignal): Promise<Response> {
    const { method, name, query = {}, body, isFresh } = request;
    const { bucket, prefix } = this.address;
    const pairs = Object.entries(query).map((pair) => pair.map(escapeText).join('='));
    const url = name === undefined ? `${bucket}?${pairs.join('&')}` : `${bucket}/${escapeKey(prefix + name)}`;
    const signer = new AwsV4Signer({ ...this.#signing, service: 's3', cache: this.#cache, method, url, headers });
    const signed = await signer.sign();
    // A redirect would carry the token to another host, where the signature is no good.
    const init: RequestInit = { method, headers: signed.headers, redirect: 'manual', signal };
    if (body) init.body = body as Uint8Array<ArrayBuffer>;
    const { request: send } = this.#fetching;
    try {
      return await send(signed.url.href, isFresh ? revalidating(signed.url, init) : init);
    } catch (error) {
      throw this.#withoutCredentials(error);
    }
  }

  /** A `fetch` of the user's may quote the headers, in an error or in its causes. */
  #withoutCredentials(error: unknown, depth = 0): Error {
    const { name = 'Error', message = error, code, cause } = Object(error) as Record<string, unknown>;
    const { accessKeyId, secretAccessKey, sessionToken = secretAccessKey } = this.#signing;
    const text = [sessionToken, secretAccessKey, `${accessKeyId}/`]
      .reduce((text, secret) => text.replaceAll(secret, '…'), String(message))
      .replace(/Signature=\w+/g, 'Signature=…');
    const options = cause && depth < 3 ? { cause: this.#withoutCredentials(cause, depth + 1) } : {};
    return Object.assign(new Error(text, options), { name, code });
  }
}

/** The status as `download` is to see it: 404 for an answer, and 408 for S3's 400 to an upload that has stalled. */
function statusOf(status: number, explanation: string, allows: number[]): number {
  if (allows.includes(status)) return 404;
  // A browser hides the status of a redirect.
  return explanation === ' (RequestTimeout)' ? 408 : status || 307;
}
