// What the experiment on appends asks of a collection and of each of its peers.

/** Named bytes in a folder. A write is on the disk once its call has returned and its promise, if any, has resolved. */
export interface Store {
  /** Makes a document. */
  add(name: string, bytes: Buffer): unknown;
  /** Makes the document if need be. Calls that overlap keep their order. */
  append?(name: string, bytes: Buffer): unknown;
  read(name: string): Uint8Array | Promise<Uint8Array>;
  /** Makes the folder as small as the store can. */
  reclaim?(): unknown;
  /** Finishes all that the writes have put off. */
  close(): unknown;
}
