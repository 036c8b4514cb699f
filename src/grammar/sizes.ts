// Where a grammar's bytes go.

import { CountsField, Section } from 'bridge:kernels';
import type { Block } from '../wasm/block.js';
import { asVersion, type SavedBytes } from './version.js';

export interface GrammarSizes {
  leafCount: number;
  ruleCount: number;
  /** Bytes. Headers, a kept text and edit tables make up the rest of `byteLength`. */
  memory: { leaves: number; dictionaries: number; leafTable: number; rules: number };
  /** As `Version.savedBytes`. */
  saved: SavedBytes | undefined;
}

/** For a block of the grammar backend. */
export function sizesOf(block: Block): GrammarSizes {
  const version = asVersion(block, 'described as a grammar');
  return version.run((machine, index) => {
    const counts = machine.exports.grammarCounts(index);
    const bytes = (first: number, end: number): number => machine.exports.grammarSectionBytes(index, first, end);
    return {
      leafCount: machine.word(counts, CountsField.leaves),
      ruleCount: machine.word(counts, CountsField.rules),
      memory: {
        leaves: bytes(Section.Payload, Section.Dictionaries),
        dictionaries: bytes(Section.Dictionaries, Section.LeafStarts),
        leafTable: bytes(Section.LeafStarts, Section.Rules),
        rules: bytes(Section.Rules, Section.LeafPrints),
      },
      saved: version.savedBytes,
    };
  });
}
