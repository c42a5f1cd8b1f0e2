// wellposed-mit as users get it. `npm run test:mit` packs it first, and runs the unit tests on its modules too.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { moduleBytes } from '../../src/runtime/module-bytes.js';
import { ROOT, run } from '../support/process.js';

const cwd = mkdtempSync(join(tmpdir(), 'wellposed-mit-'));
const installed = join(cwd, 'node_modules/wellposed-mit');
const text = (path) => readFileSync(path, 'latin1');

beforeAll(() => {
  writeFileSync(join(cwd, 'package.json'), '{}');
  const tarball = join(ROOT, `wellposed-mit-${manifest.version}.tgz`);
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', tarball], { cwd, timeout: 280_000 });
});
afterAll(() => rmSync(cwd, { recursive: true }));

test('no file holds FFTW or names the GPL, and every embedded module is a permissive one', () => {
  // FFTW's solvers carry their names.
  const MARKS = /(?<!nu)fftw|dft-ct-|\bGPL\b|General Public/i;
  expect(text(join(ROOT, 'wasm/shared.wasm'))).toMatch(MARKS);
  const modules = ['shared', 'single'].map((name) =>
    readFileSync(join(installed, `wasm/${name}.wasm`), 'base64'),
  );
  const files = readdirSync(installed, { recursive: true }).filter(
    (name) => !name.startsWith('node_modules') && statSync(join(installed, name)).isFile(),
  );
  const isForeign = (name) => {
    const rest = modules.reduce((all, module) => all.replace(module, ''), text(join(installed, name)));
    return MARKS.test(rest) || rest.includes('AGFzbQ');
  };
  expect(files.filter(isForeign)).toEqual([]);
  expect(moduleBytes('shared') === modules[0], 'the unit tests run on these modules').toBe(true);
});

test('its notices name what is linked, and no dependency is under the GPL', () => {
  const linked = [...text(join(installed, 'NOTICE.md')).matchAll(/\((licenses\/.*?)\)/g)].map(
    ([, path]) => path,
  );
  expect(linked.sort()).toEqual(
    readdirSync(join(installed, 'licenses'))
      .map((name) => `licenses/${name}`)
      .sort(),
  );
  const { packages } = JSON.parse(text(join(cwd, 'package-lock.json')));
  expect(Object.keys(packages).filter((name) => /GPL/.test(packages[name].license))).toEqual([]);
  expect(JSON.parse(text(join(installed, 'package.json'))).exports).toEqual(manifest.exports);
});

test('it transforms by import, by require and in the pool, and its command runs', () => {
  const script = `
    import { createRequire } from 'node:module';
    import * as imported from 'wellposed-mit';
    import { createPool } from 'wellposed-mit/batch';
    const required = createRequire(import.meta.url)('wellposed-mit');
    const { x } = await createPool({ workers: 1 }).solve(imported.circulant([2, 1, 0]), [5, 5, 8]);
    console.log(JSON.stringify([imported, required].flatMap(({ circulant }) => [...circulant([2, 1, 0]).apply(x)])));`;
  const { stdout } = run(process.execPath, ['--input-type=module', '-e', script], { cwd });
  expect(JSON.parse(stdout)).toBeNear([5, 5, 8, 5, 5, 8], 1e-9);
  expect(run(join(cwd, 'node_modules/.bin/wellposed'), ['--version'], { cwd }).stdout).toBe(
    `${manifest.version}\n`,
  );
});
