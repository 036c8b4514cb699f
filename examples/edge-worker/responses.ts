// The responses that the worker's routes share.

export const say = (status: number, text: string, headers: HeadersInit = {}): Response =>
  new Response(`${text}\n`, { status, headers });

/** Of a document, which a later change may replace. */
export function serveBytes(bytes: Uint8Array<ArrayBuffer>): Response {
  const headers = { 'cache-control': 'no-cache', 'content-type': 'text/plain; charset=utf-8' };
  return new Response(bytes, { headers: { ...headers, 'x-content-type-options': 'nosniff' } });
}
