import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

function project(name, suffix, files) {
  return {
    resolve: {
      alias: [
        { find: /^wasm:(.*)$/, replacement: resolve(`build/wasm/$1${suffix}.js`) },
        { find: /^bridge:(.*)$/, replacement: resolve('build/wasm/$1-bridge.js') },
      ],
    },
    test: { name, testTimeout: 120_000, hookTimeout: 120_000, maxWorkers: 2, ...files },
  };
}

export default defineConfig({
  test: {
    projects: [
      project('release', '', {
        include: ['test/**/*.test.js'],
        exclude: ['test/complexity/**', 'test/runtimes/**', 'test/large/**'],
      }),
      // The debug kernels check their assertions and count their steps.
      project('debug', '-debug', {
        include: [
          'test/conformance/conformance.test.js',
          'test/complexity/*.test.js',
          'test/backends/suffix-arrays.test.js',
          'test/grammar/tiles.test.js',
        ],
      }),
      // The rest need more than Node, or more time.
      project('fuzz', '-debug', {
        include: [
          'test/{fuzz,diff,phrases}/*.test.js',
          'test/grammar/edits.test.js',
          'test/collection/{model,bucket-model}.test.js',
          'test/grep/{collection,forms,semantics}.test.js',
          'test/fasta/{files,locate,regions}.test.js',
          'test/search/{common,units}.test.js',
        ],
      }),
      project('runtimes', '', {
        include: ['test/runtimes/**/*.test.js'],
        globalSetup: 'test/runtimes/support/install.js',
        fileParallelism: false,
      }),
      project('large', '', { include: ['test/large/*.test.js'], fileParallelism: false, testTimeout: 1_800_000 }),
    ],
  },
});
