// The tests that drive the kernels, on the instrumented modules.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { defineConfig } from 'vitest/config';

const here = import.meta.dirname;
const root = join(here, '..', '..');
const STAND_INS = ['engine.js', 'span.js'];

const instrumented = {
  name: 'instrumented',
  enforce: 'pre',
  resolveId(path, importer) {
    const name = basename(path);
    if (!importer || !STAND_INS.includes(name) || importer === join(here, name)) return undefined;
    return join(dirname(importer), path) === join(root, 'src/runtime', name) ? join(here, name) : undefined;
  },
  load(id) {
    if (!id.endsWith('.wasm')) return undefined;
    return `export default '${readFileSync(join(root, 'build/sanitized', basename(id)), 'base64')}';`;
  },
};

export default defineConfig({
  root,
  plugins: [instrumented],
  test: {
    include: ['test/{sanitized,linalg,operators,functions,backend,problems,solvers,methods}/**/*.test.js'],
    setupFiles: ['test/support/matchers.js', 'test/sanitized/setup.js'],
    maxWorkers: 2,
    isolate: false,
    testTimeout: 120_000,
  },
});
