// Signs and sends requests to a bucket. Timeouts and retries are those of HTTP.

import { AwsV4Signer } from 'aws4fetch';
import { LzsliceError } from '../base/errors.js';
import { LONGEST_TIMER } from '../base/timers.js';
import type { Range } from '../base/types.js';
import { download } from '../collection/storage/download.js';
import { checkFetching, uncached } from '../collection/storage/http.js';
import { checkOptions } from '../input/options.js';
import { type Address, addressOf, escapeKey, escapeText, regionOf } from './address.js';
import { type Refusal, refusalOf, statusFor } from './refusal.js';
import type { S3Options } from './types.js';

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
  /** Whether S3 always wants a checksum of the body. */
  needsChecksum?: boolean;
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

/** No message quotes the value. A header would refuse other characters, in a message that does. */
function checkWord(name: string, value: unknown, pattern = /^[!-~]+$/): string {
  if (typeof value === 'string' && pattern.test(value)) return value;
  const fault = value ? 'is not a string, or has a character that it cannot have, such as a space' : 'is missing';
  throw new LzsliceError('INVALID_OPTION', `${name} ${fault}`);
}

/** With these, the store refuses a body that was cut or changed on the way. */
async function digestHeaders(body: Uint8Array, withChecksum: boolean): Promise<Record<string, string>> {
  const digest = [...new Uint8Array(await crypto.subtle.digest('SHA-256', body as Uint8Array<ArrayBuffer>))];
  return {
    'x-amz-content-sha256': digest.map((byte) => byte.toString(16).padStart(2, '0')).join(''),
    // The usual checksum is MD5, which Web Crypto lacks.
    ...(withChecksum && {
      'x-amz-sdk-checksum-algorithm': 'SHA256',
      'x-amz-checksum-sha256': btoa(String.fromCharCode(...digest)),
    }),
  };
}

export class Client {
  readonly address: Address;
  readonly #signing: { accessKeyId: string; secretAccessKey: string; sessionToken?: string; region?: string };
  readonly #fetching: ReturnType<typeof checkFetching>;
  /** The keys that are derived for each day. */
  readonly #cache = new Map<string, ArrayBuffer>();
  #wantsChecksums = false;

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
    const regionOfHost = regionOf(this.address);
    if (regionOfHost) this.#signing.region ??= regionOfHost;
  }

  /** Gives nothing for a status that the request allows. */
  async send(request: S3Request): Promise<Reply | undefined> {
    const { verb, name = '', body, range, allows = [], signal } = request;
    const { timeout } = this.#fetching;
    let etag = '';
    let refusal: Refusal | undefined;
    const send = async (ending: AbortSignal, more: Record<string, string>): Promise<Response> => {
      refusal = undefined;
      const answer = await this.#exchange(request, more, ending);
      // A proxy that compresses a body marks its ETag as weak, and S3 would not know it so.
      etag = answer.response.headers.get('etag')?.replace(/^W\//, '') ?? '';
      refusal = answer.refusal;
      if (!refusal) return answer.response;
      return new Response(null, { status: statusFor(refusal, allows), headers: answer.response.headers });
    };
    const label = this.address.label + name;
    const patience = Math.min(timeout * Math.ceil((1 + (body?.length ?? 0)) / BYTES_PER_TIMEOUT), LONGEST_TIMER);
    const bytes = await download({ label, verb, range, send, timeout: patience, signal }).catch((error) => {
      if (!refusal || error === signal?.reason || error.status === undefined) throw error;
      throw Object.assign(error, { message: `cannot ${verb} ${label}: ${refusal.reason}`, status: refusal.status });
    });
    if (bytes) return { body: bytes, etag };
    if (refusal?.code === 'NoSuchBucket' || allows.length === 0) {
      throw new LzsliceError('NOT_FOUND', `cannot ${verb} ${label}: ${refusal?.reason}`);
    }
    return undefined;
  }

  /** A bucket with Object Lock refuses an upload without a checksum, and some stores refuse one with it. */
  async #exchange(
    request: S3Request,
    more: Record<string, string>,
    signal: AbortSignal,
    withChecksum = request.needsChecksum ?? this.#wantsChecksums,
  ): Promise<{ response: Response; refusal: Refusal | undefined }> {
    const { method, body } = request;
    const headers = { ...request.headers, ...more, ...(body && (await digestHeaders(body, withChecksum))) };
    const response = await this.#fetch(request, headers, signal);
    const refusal = response.ok ? undefined : await refusalOf(response);
    if (method !== 'PUT' || withChecksum || refusal?.code !== 'InvalidRequest') return { response, refusal };
    const second = await this.#exchange(request, more, signal, true);
    this.#wantsChecksums ||= !second.refusal;
    return second;
  }

  /** A request is signed anew for each try, since a signature expires. */
  async #fetch(request: S3Request, headers: Record<string, string>, signal: AbortSignal): Promise<Response> {
    const { method, name, query = {}, body, isFresh } = request;
    const { bucket, prefix } = this.address;
    const pairs = Object.entries(query).map((pair) => pair.map(escapeText).join('='));
    const url = name === undefined ? `${bucket}?${pairs.join('&')}` : `${bucket}/${escapeKey(prefix + name)}`;
    // Content-Type must be signed. Range had better not be, since a proxy may drop it.
    const signing = { ...this.#signing, service: 's3', cache: this.#cache, allHeaders: method !== 'GET' };
    const signed = await new AwsV4Signer({ ...signing, method, url, headers }).sign();
    // A redirect would carry the token to another host, where the signature is no good.
    const init: RequestInit = { method, headers: signed.headers, redirect: 'manual', signal };
    if (body) init.body = body as Uint8Array<ArrayBuffer>;
    const { request: send } = this.#fetching;
    try {
      return await send(signed.url.href, isFresh ? uncached(signed.url, init) : init);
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
