// Writes the automaton over bytes that assembly/structures/automaton/nfa.ts reads.

import type { EdgeKind } from 'bridge:grep';
import { LzsliceError } from '../../base/errors.js';

const MAX_EDGES = 2 ** 22;

/** An edge without its two nodes, as the word that holds its kind and its bytes. */
export const stepOf = (kind: EdgeKind, low: number, high: number): number => kind | (low << 8) | (high << 16);

export class NfaWriter {
  /** Node 0 is the start. */
  #nodeCount = 1;
  readonly #sources: number[] = [];
  readonly #steps: number[] = [];
  readonly #targets: number[] = [];

  /** Returns the first of them. */
  newNodes(count = 1): number {
    this.#nodeCount += count;
    return this.#nodeCount - count;
  }

  link(from: number, step: number, target: number): void {
    if (this.#sources.push(from) > MAX_EDGES) {
      throw new LzsliceError(
        'TOO_LARGE',
        `the patterns need an automaton of over ${MAX_EDGES} edges, which is the limit`,
      );
    }
    this.#steps.push(step);
    this.#targets.push(target);
  }

  finish(): Uint8Array {
    const [nodeCount, sources] = [this.#nodeCount, this.#sources];
    const words = new Uint32Array(2 + nodeCount + 2 * sources.length);
    const [firstEdges, edges] = [words.subarray(1, 2 + nodeCount), words.subarray(2 + nodeCount)];
    words[0] = nodeCount;
    // A counting sort, which fills each node's edges from their end.
    for (const node of sources) (firstEdges[node] as number)++;
    for (let node = 1; node <= nodeCount; node++) (firstEdges[node] as number) += firstEdges[node - 1] as number;
    for (let i = 0; i < sources.length; i++) {
      const place = 2 * --(firstEdges[sources[i] as number] as number);
      edges[place] = this.#steps[i] as number;
      edges[place + 1] = this.#targets[i] as number;
    }
    return new Uint8Array(words.buffer);
  }
}
