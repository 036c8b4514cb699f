// The little that this example needs of workerd's own types. `wrangler types` writes all of them.

/** A Worker imports a .bin file as its bytes. */
declare module '*.bin' {
  const bytes: ArrayBuffer;
  export default bytes;
}

interface Request {
  /** Cloudflare rewrites Accept-Encoding before a Worker sees it, and keeps the client's own value here. */
  cf?: { clientAcceptEncoding?: string | null };
}

interface ResponseInit {
  /** By default the runtime compresses the body as Content-Encoding says. 'manual' means that it is compressed. */
  encodeBody?: 'automatic' | 'manual';
}

interface ExecutionContext {
  /** Lets the work go on after its request has ended. */
  waitUntil(work: Promise<unknown>): void;
}
