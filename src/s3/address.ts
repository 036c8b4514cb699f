// Where a collection lies in S3: which part of a URL is the bucket, and which the prefix of its keys.

import { describe, LzsliceError, typeTag } from '../base/errors.js';

export interface Address {
  /** The bucket's URL, without a closing slash. */
  bucket: string;
  /** Not escaped. It is empty or ends with a slash. */
  prefix: string;
  /** For messages. */
  label: string;
}

const AWS_HOST = /\.amazonaws\.(com|com\.cn|eu)$/;

/** Whether a host has the bucket's name as its first part. With any other, the path starts with it. */
function namesBucket(host: string): boolean {
  if (!AWS_HOST.test(host)) return /\.[\da-f]{32}\.(\w+\.)?r2\.cloudflarestorage\.com$/.test(host);
  // A private endpoint starts with the very word "bucket".
  return /\.s3[.-]/.test(host) && !host.startsWith('bucket.vpce-');
}

/** The region of one of AWS's hosts. The signer's own guess fails on some, and serves for other stores. */
export function regionOf({ bucket }: Address): string | undefined {
  const { hostname } = new URL(bucket);
  if (!AWS_HOST.test(hostname)) return undefined;
  return /\b((?:[a-z]{2}|eusc)(?:-[a-z]+)+-\d+)(?:\.vpce)?\.amazonaws\./.exec(hostname)?.[1] ?? 'us-east-1';
}

/** As a signature wants it: all but letters, digits and -._~ is escaped. */
export function escapeText(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

export const escapeKey = (key: string): string => key.split('/').map(escapeText).join('/');

/** It never quotes the URL, which may hold a secret. */
const invalid = (fault: string): LzsliceError => new LzsliceError('INVALID_INPUT', `the URL of a bucket ${fault}`);

function parseHttp(text: string): URL {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) && new URL(text);
  if (!url) throw invalid('or of its server must be a valid http: or https: URL, or s3://BUCKET/PREFIX');
  if (url.username || url.password || url.search || url.hash) {
    throw invalid('must have no user, password, query or fragment; in a prefix, write ? and # as %3F and %23');
  }
  return url;
}

function checkPrefix(path: string): string {
  const prefix = path.replace(/\/*$/, '/').replace(/^\/$/, '');
  // A URL cannot say the first two, and stores disagree on the third.
  if (/(^|\/)\.{0,2}\//.test(prefix)) throw invalid('must have no part that is ".", ".." or empty');
  if (/\p{Surrogate}/u.test(prefix)) throw invalid('must have no lone surrogate');
  return prefix;
}

function awsUrl(name: string, region: string): string {
  const domain = region.startsWith('cn-') ? 'com.cn' : region.startsWith('eusc-') ? 'eu' : 'com';
  const host = `s3.${region}.amazonaws.${domain}`;
  // No certificate covers a name with dots, and a host has no capitals.
  return /^[a-z\d-]+$/.test(name) ? `https://${name}.${host}` : `https://${host}/${name}`;
}

/** The prefix of an `s3://` URL is taken as it is written, as other tools take it. */
function ofS3Url(text: string, region: string, endpoint: string | URL | undefined): Address {
  const [, name = '', path = ''] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(text) ?? [];
  if (!/^\w[\w.-]*$/.test(name)) throw invalid('must name a bucket, as in s3://BUCKET/PREFIX, and no user or port');
  const prefix = checkPrefix(path);
  const server = endpoint === undefined ? undefined : parseHttp(String(endpoint)).href.replace(/\/+$/, '');
  return { bucket: server ? `${server}/${name}` : awsUrl(name, region), prefix, label: `s3://${name}/${prefix}` };
}

function unescaped(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw invalid('has a % that starts no escape of UTF-8; write it as %25');
  }
}

export function addressOf(where: unknown, region = 'us-east-1', endpoint?: string | URL): Address {
  if (typeof where !== 'string' && typeTag(where) !== 'URL')
    throw invalid(`must be a string, found ${describe(where)}`);
  const text = String(where);
  if (/^s3:\/\//i.test(text)) return ofS3Url(typeof where === 'string' ? text : unescaped(text), region, endpoint);
  const { origin, hostname, pathname } = parseHttp(text);
  const [, name = '', path = ''] = (namesBucket(hostname) ? /^()\/(.*)$/ : /^(\/[^/]+)\/?(.*)$/).exec(pathname) ?? [];
  if (!name && !namesBucket(hostname)) throw invalid('must name a bucket, as in https://HOST/BUCKET/PREFIX');
  const prefix = checkPrefix(unescaped(path));
  return { bucket: origin + name, prefix, label: `${origin}${name}/${escapeKey(prefix)}` };
}
