// Node, Bun and Deno: from node_modules, and as a bundle in a folder that holds nothing else.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ROOT, run } from '../support/process.js';
import {
  binary,
  emptyFolder,
  expectRight,
  IMPORTS,
  project,
  source,
  withEsbuild,
  withWebpack,
} from './project.js';

const RUNTIMES = [
  ['Node 20', 'node20/bin/node', []],
  ['Node 22', 'node22/bin/node', []],
  ['Node 24', 'node24/bin/node', []],
  ['Bun', '@oven/bun-linux-x64/bin/bun', ['--no-install']],
  // With no permission at all.
  ['Deno', '@deno/linux-x64-glibc/deno', ['run', '--no-remote', '--cached-only', '--no-prompt']],
];
/** No update checks and no crash reports. */
const env = { HOME: emptyFolder(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };

const PRINT = '.then((found) => console.log(JSON.stringify(found)));';
source('package.json', '{ "dependencies": { "wellposed": "*" } }');
const importing = source('main.mjs', `${IMPORTS} job(wellposed, backend)${PRINT}`);
const requiring = source(
  'main.cjs',
  `const parts = [require('wellposed'), require('wellposed/backend')];
  import(/* webpackMode: 'eager' */ './job.mjs').then(({ job }) => job(...parts))${PRINT}`,
);

function output([, path, words], file) {
  // Deno's CommonJS loader itself reads files.
  const loader = words[0] === 'run' && file.endsWith('.cjs') ? ['--allow-read'] : [];
  const { stdout, stderr } = run(binary(path), [...words, ...loader, file], { cwd: dirname(file), env });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe.each([
  ['import', importing],
  ['require', requiring],
])('%s from node_modules', (_, file) => {
  test.for(RUNTIMES)('runs in %s', (runtime) => expectRight(output(runtime, file), 2));
});

const forNode = { platform: 'node' };
const asModule = { ...forNode, format: 'esm' };

describe.each([
  ['esbuild, as ESM', () => withEsbuild(importing, 'main.mjs', asModule)],
  ['esbuild, as minified CommonJS', () => withEsbuild(importing, 'main.cjs', { ...forNode, minify: true })],
  ['esbuild, from require', () => withEsbuild(requiring, 'main.cjs', forNode)],
  // Custom conditions take the place of 'module'.
  ['esbuild, with conditions', () => withEsbuild(importing, 'main.cjs', { ...forNode, conditions: ['own'] })],
  [
    'esbuild, as ESM with conditions',
    () => withEsbuild(importing, 'main.mjs', { ...asModule, conditions: [] }),
  ],
  ['webpack', () => withWebpack(importing, 'main.cjs', { target: 'node' })],
  ['webpack, from require', () => withWebpack(requiring, 'main.cjs', { target: 'node', mode: 'none' })],
])('bundled by %s', (_, bundle) => {
  let file;
  test('is one file of at most 1 MB gzipped', async () => {
    file = await bundle();
    expect(readdirSync(dirname(file))).toHaveLength(1);
    expect(gzipSync(readFileSync(file)).length).toBeLessThanOrEqual(1e6);
  });
  test.for(RUNTIMES)('runs in %s', (runtime) => expectRight(output(runtime, file), 2));
});

const [oldestNode] = RUNTIMES;

test.each(['SharedArrayBuffer', 'process.getBuiltinModule'])(
  'without %s a bundle runs on one thread',
  async (name) => {
    const file = await withEsbuild(importing, 'main.mjs', {
      ...asModule,
      banner: { js: `delete globalThis.${name};` },
    });
    expectRight(output(oldestNode, file), 1);
  },
);

test('a bundle holds one module, and only the code that it uses', async () => {
  const entry = source(
    'small.mjs',
    "export { fft } from 'wellposed/backend'; export { dense } from 'wellposed';",
  );
  const { length } = readFileSync(await withEsbuild(entry, 'main.mjs', { ...asModule, minify: true }));
  const embedded = (4 / 3) * readFileSync(join(ROOT, 'wasm/shared.wasm')).length;
  expect(length - embedded).toBeLessThan(80_000);
});

test("require gives fft.js's class in a bundle too", async () => {
  const entry = source('class.cjs', "console.log(new (require('wellposed/backend/fft.js'))(4).size);");
  expect(output(oldestNode, await withEsbuild(entry, 'main.cjs', forNode))).toBe(4);
});

test.for(RUNTIMES)('the example handler answers in %s', async (runtime) => {
  cpSync(join(ROOT, 'examples/lambda/handler.js'), join(project, 'handler.mjs'));
  const entry = source(
    'invoke.mjs',
    `import { handler } from './handler.mjs';
    const invoke = (body, left, isBase64Encoded) => handler({ body, isBase64Encoded }, { getRemainingTimeInMillis: () => left });
    const problem = JSON.stringify({ A: [[1, 0], [0, 1]], b: [3, 0.5], penalty: 'l1', lambda: 1 });
    Promise.all([invoke(problem, 60_000), invoke(problem, 0), invoke('{"A":[[1]],"b":[1,2]}', 60_000), invoke('{', 60_000), invoke('null', 60_000), invoke(btoa(problem), 60_000, true)])${PRINT}`,
  );
  const answers = output(runtime, await withEsbuild(entry, 'main.mjs', asModule));
  expect(answers.map(({ statusCode, body }) => [statusCode, JSON.parse(body)])).toMatchObject([
    [200, { x: [2, 0], status: 'converged' }],
    [200, { x: [0, 0], status: 'time-limit' }],
    [400, { code: 'SHAPE_MISMATCH' }],
    [400, { code: 'INVALID_JSON' }],
    [400, { code: 'INVALID_ARGUMENT' }],
    [200, { x: [2, 0], status: 'converged' }],
  ]);
});
