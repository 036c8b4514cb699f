// Says what S3's refusals mean.

import { textsOf } from './xml.js';

export interface Refusal {
  status: number;
  /** Empty if the body has none. */
  code: string;
  /** For a message. */
  reason: string;
}

const ADVICE: Record<string, string> = {
  AccessDenied: 'S3 also answers so for a missing key, unless the credentials may list the bucket',
  InvalidAccessKeyId: 'the access key is not known',
  SignatureDoesNotMatch: 'check the secret key',
  ExpiredToken: 'the session token has expired',
  RequestTimeTooSkewed: "check this machine's clock",
  NoSuchBucket: 'there is no such bucket',
};

/** The codes for a request that went to another region than the bucket's. */
const ELSEWHERE = /Redirect$|^AuthorizationHeaderMalformed$|^IllegalLocationConstraintException$/;

/** These may pass, though their status is 400 or 409. The body stalled or was damaged on the way, or met another write. */
const PASSING = ['RequestTimeout', 'IncompleteBody', 'BadDigest', 'XAmzContentSHA256Mismatch', 'OperationAborted'];

/** Only the code of an error is told, since its other fields quote the request, with the key and the token. */
export async function refusalOf(response: Response): Promise<Refusal> {
  const xml = await response.text().catch(() => '');
  // A browser hides the status of a redirect.
  const status = response.status || 307;
  const reason = `the server answered with status ${status}`;
  const [code = ''] = textsOf(xml, 'Code');
  if (!/^X?[A-Z][a-z][A-Za-z\d]{1,48}$/.test(code)) return { status, code: '', reason };
  const region = response.headers.get('x-amz-bucket-region') ?? textsOf(xml, 'Region')[0] ?? '';
  const isElsewhere = ELSEWHERE.test(code) && /^[a-z\d-]{1,32}$/.test(region);
  const advice = isElsewhere ? `the bucket is in the region ${region}` : ADVICE[code];
  return { status, code, reason: `${reason} (${code}${advice ? `; ${advice}` : ''})` };
}

/** The status as `download` is to see it: 404 for an answer, and 408 for what it should try again. */
export function statusFor({ status, code }: Refusal, allows: number[]): number {
  if (allows.includes(status)) return 404;
  return PASSING.includes(code) ? 408 : status;
}
