// A new process loads only the code that its calls use.

import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { temporaryFolder } from './support.js';

/** Whether the built package loads the code that builds a grammar, for a call. */
function loadsGrammar(call) {
  const script = `
    import { registerHooks } from 'node:module';
    registerHooks({
      load(url, context, next) {
        const loaded = next(url, context);
        if (String(loaded.source).includes('spliceOpen')) console.log('grammar');
        return loaded;
      },
    });
    const { openCollection } = await import('lzslice/collection');
    await using collection = await openCollection(process.argv[1], { create: true });
    await ${call};`;
  return execFileSync(process.execPath, ['--input-type=module', '-e', script, temporaryFolder()]).includes('grammar');
}

test('a small change does not load the grammar, and a large one does', () => {
  expect(loadsGrammar("collection.append('log', 'a line')")).toBe(false);
  expect(loadsGrammar("collection.add([{ name: 'large', source: 'abc'.repeat(9_000_000) }])")).toBe(true);
});
