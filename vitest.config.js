import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** With `--mode=permissive`, the tests run on the modules of wellposed-mit. */
const folder = process.argv.includes('--mode=permissive') ? 'build/permissive' : 'wasm';
const moduleText = (id) => readFileSync(join(import.meta.dirname, folder, basename(id)), 'base64');

const embedWasm = {
  name: 'embed-wasm',
  enforce: 'pre',
  load: (id) => (id.endsWith('.wasm') ? `export default '${moduleText(id)}';` : undefined),
};

const project = (name, test) => ({ extends: true, test: { name, ...test } });

export default defineConfig({
  plugins: [embedWasm],
  test: {
    maxWorkers: 2,
    projects: [
      // Files share a process, and with it the compiled kernels.
      project('unit', {
        include: ['test/**/*.test.js'],
        exclude: ['test/integration/**', 'test/hosts/**', 'test/sanitized/**', 'test/permissive/**'],
        setupFiles: ['test/support/matchers.js'],
        isolate: false,
        testTimeout: 60_000,
      }),
      project('integration', {
        include: ['test/integration/**/*.test.js'],
        setupFiles: ['test/support/matchers.js'],
        testTimeout: 300_000,
        hookTimeout: 600_000,
      }),
      project('permissive', {
        include: ['test/permissive/*.test.js'],
        setupFiles: ['test/support/matchers.js'],
        testTimeout: 300_000,
        hookTimeout: 300_000,
      }),
      project('hosts', {
        include: ['test/hosts/*.test.js'],
        setupFiles: ['test/support/matchers.js'],
        testTimeout: 120_000,
        hookTimeout: 120_000,
      }),
    ],
  },
});
