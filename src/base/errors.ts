// The library's one error class, and the wording that its messages share.

/** Why an operation failed. docs/api.md says when each code is used. */
export type ErrorCode =
  | 'INVALID_INPUT'
  | 'INVALID_RANGE'
  | 'INVALID_OPTION'
  | 'TOO_LARGE'
  | 'OUT_OF_MEMORY'
  | 'CORRUPT_DATA'
  | 'UNSUPPORTED_VERSION'
  | 'UNSUPPORTED'
  | 'NOT_FOUND'
  | 'LOCKED'
  | 'UNAVAILABLE'
  | 'DISPOSED'
  | 'WASM_UNAVAILABLE';

/** Every error that lzslice raises itself. Errors of a source or a callback, and abort reasons, pass through as is. */
export class LzsliceError extends Error {
  /** Always `'LzsliceError'`. */
  override readonly name: string = 'LzsliceError';
  /** Stable across releases, unlike the message. */
  readonly code: ErrorCode;
  /** With UNAVAILABLE, the HTTP status of the last answer, if there was one. */
  declare readonly status?: number;

  /** Makes an error with this code. */
  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A short account of any value, for "found …" in a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return `a value of type ${typeTag(value)}`;
  return String(value);
}

/** The built-in type of an object, which holds across realms where `instanceof` does not. */
export function typeTag(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Runs an allocation, and reports its failure as OUT_OF_MEMORY. */
export function allocating<T>(bytes: number, allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    throw cause instanceof RangeError ? outOfMemory(bytes, cause) : cause;
  }
}

export function outOfMemory(bytes: number, cause?: unknown): LzsliceError {
  return new LzsliceError('OUT_OF_MEMORY', `the runtime refused to provide ${bytes} bytes of memory`, { cause });
}

export function newBytes(length: number): Uint8Array<ArrayBuffer> {
  return allocating(length, () => new Uint8Array(length));
}
