// The public vocabulary: names of things, inputs and options.

/** How a range is cut into factors. docs/api.md gives the rules of each. */
export type Scheme = 'lz78' | 'lzd' | 'lzd-classic' | 'lzmw' | 'lzw';

/** The data structure behind an index. Answers never depend on it. docs/api.md compares them. */
export type Backend = 'cdawg' | 'rlbwt' | 'suffix-tree' | 'grammar';

/**
 * How a query finds its matches: through the index, by reading the range, or by whichever is faster as it goes.
 * `'splay'` is as `'index'`, with the paper's splay tree in every scheme.
 */
export type Strategy = 'auto' | 'index' | 'scan' | 'splay';

/** What `compress` writes: a range's factors in lzslice's own format, or a standard zstd frame. */
export type CompressedFormat = 'lzslice' | 'zstd';

/** Bytes in memory. A string stands for its UTF-8. */
export type Bytes = string | ArrayBufferLike | ArrayBufferView;

/**
 * Bytes in memory or on their way. A Node stream is an async iterable. A stream that yields strings is refused, and so is
 * one that was read to its end. That cannot be told of a finished generator, nor outside Node of a `ReadableStream`, so
 * those count as empty.
 */
export type Source = Bytes | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** How far a long task has come. */
export interface Progress {
  /** What it is doing, for display. The names may change between releases. */
  phase: string;
  /** Never decreases within a phase. */
  done: number;
  /** What `done` will reach. Absent while a stream of unknown length is read. */
  total?: number;
}

/** Options of `loadIndex`. */
export interface LoadOptions {
  /** Aborting rejects the task with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Options of `measure`. */
export interface MeasureOptions extends LoadOptions {
  /** Called between slices of the work. If it throws, the task rejects with that error. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** Options of `buildIndex`. */
export interface BuildOptions extends MeasureOptions {
  /** The default, `'auto'`, is the grammar backend. */
  backend?: Backend | 'auto' | undefined;
  /**
   * Whether to keep the plain text too, which speeds up scans. By default the grammar keeps none, and the other backends
   * keep it when it is no larger than the index.
   */
  keepText?: boolean | 'auto' | undefined;
}

/** Options of `factorize` without an index. */
export interface SchemeOptions {
  /** `'lz78'` by default, and `'lzd'` for `compress`. */
  scheme?: Scheme | undefined;
}

/** Options of an index's queries. */
export interface QueryOptions extends SchemeOptions {
  /** `'auto'` by default. Answers never depend on it. */
  strategy?: Strategy | undefined;
}

/** Options of `compress` without an index. */
export interface CompressOptions extends SchemeOptions {
  /** `'lzslice'` by default. A zstd frame does not depend on the scheme. */
  format?: CompressedFormat | undefined;
  /** For zstd: bytes that the receiver already has, and that the frame may copy from. */
  base?: Bytes | undefined;
  /** For zstd: whether the frame ends with a checksum of its content. It does by default. */
  checksum?: boolean | undefined;
}

/** Options of `compressStream`, which always writes zstd. */
export interface CompressStreamOptions extends Pick<CompressOptions, 'base' | 'checksum'> {
  /** The number of bytes that will be written, for the frame to state. Any other number gets INVALID_INPUT. */
  length?: number | undefined;
}

/** Options of an index's `compress`. */
export interface CompressRangeOptions extends QueryOptions {
  /**
   * `'lzslice'` by default, whose bytes depend only on the range's content and the scheme. A zstd frame depends on
   * neither the scheme nor the strategy.
   */
  format?: CompressedFormat | undefined;
  /** For zstd: a range that the receiver already has, and that the frame may copy from. It may lie anywhere. */
  base?: Range | undefined;
  /**
   * For zstd: whether the frame ends with a checksum of its content. It does by default, except on the grammar backend,
   * which would have to read the whole range for it.
   */
  checksum?: boolean | undefined;
}

/** Options of `profile`. */
export interface ProfileOptions extends QueryOptions {
  /** Bytes in each window. */
  window: number;
  /** Bytes from one window's start to the next. By default, `window`. */
  step?: number | undefined;
  /** Where the first window starts. By default, 0. */
  start?: number | undefined;
  /** No window goes past this. By default, the text's length. */
  end?: number | undefined;
}

/** Options of `decompress` and `decompressStream`. */
export interface DecompressOptions {
  /**
   * The most bytes to produce. Data that holds more gets TOO_LARGE. By default `decompress` produces up to 256 MiB, and
   * a stream any number, so long as it need not hold over 256 MiB of them at once.
   */
  maxLength?: number | undefined;
  /** The bytes of the base that a zstd frame was made with. Data that needs none ignores it. */
  base?: Bytes | undefined;
}

/** A half-open range. */
export interface Range {
  /** The first value inside it. */
  start: number;
  /** The first value after it. */
  end: number;
}
