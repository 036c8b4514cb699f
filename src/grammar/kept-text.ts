// A grammar with its plain text beside it. Its edits do not keep the text, and start from a copy of the grammar alone.

import { HEADER_BYTES } from 'bridge:kernels';
import { runNow } from '../task/work.js';
import type { Block } from '../wasm/block.js';
import { houseBlock } from '../wasm/house.js';
import { grammarModule } from '../wasm/kernels.js';
import { Store } from './store.js';
import type { GrammarBlock, Version } from './version.js';

function copyStructure(block: Block, size: number): Uint8Array {
  return new Uint8Array(block.run((machine, index) => machine.copy(index + HEADER_BYTES, size)));
}

/** Takes the place of a version that is alone in a tight store, and frees it whatever happens. */
export function withText(version: Version, text: Uint8Array): GrammarBlock {
  const { length, isTidy, savedBytes } = version;
  const size = version.size - HEADER_BYTES;
  let block: Block;
  try {
    block = runNow(houseBlock(grammarModule, { backend: 'grammar', length }, copyStructure(version, size), text));
  } finally {
    version.free();
  }
  block.run((machine, index) => machine.exports.grammarSelect(index, version.root, length));
  let twin: Version | undefined;
  return {
    ...block,
    isTidy,
    savedBytes,
    get version() {
      return twin;
    },
    editable() {
      twin ??= Store.open(copyStructure(block, size), length);
      return twin;
    },
    free() {
      twin?.free();
      block.free();
    },
  };
}
