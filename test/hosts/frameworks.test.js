// Tools that load or copy the package in ways of their own: Jest, Next.js and a browser project's compiler.
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, start, until } from '../support/background.js';
import { inNewProcess, ROOT, run } from '../support/process.js';
import { binary, emptyFolder, installed } from './project.js';

/** Copies a package and all that it depends on. */
function copyPackage(name, from, to, seen = new Set()) {
  if (seen.has(name)) return;
  seen.add(name);
  try {
    cpSync(join(from, name), join(to, name), { recursive: true });
  } catch (error) {
    // It is meant for another platform, or lies inside the package that needs it.
    if (error.code === 'ENOENT') return;
    throw error;
  }
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(to, name, 'package.json')));
  for (const needed in { ...dependencies, ...optionalDependencies }) copyPackage(needed, from, to, seen);
}

/** A project with these files, and the package installed. */
function projectWith(files) {
  const folder = emptyFolder();
  cpSync(installed, join(folder, 'node_modules/wellposed'), { recursive: true });
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

test("Jest's CommonJS reads and writes files, and runs the pool", () => {
  const cwd = projectWith({
    'user.test.js': `
      const { solve } = require('wellposed');
      const { createPool } = require('wellposed/batch');
      const { readArray, writeArray } = require('wellposed/io');
      test.each(['csv', 'json', 'npy', 'npz', 'mtx', 'mat', 'png', 'tif', 'sgy', 'jpg'])('%s', async (type) => {
        await writeArray('x.' + type, [[1, 1]]);
        expect([...(await readArray('x.' + type)).data]).toEqual([1, 1]);
      }, 60_000);
      test('h5', async () => expect([...(await readArray('x.h5')).data]).toEqual([1, 2]), 60_000);
      test('solves', async () => {
        const pool = createPool({ workers: 1 });
        for (const { x } of [solve([[2]], [6]), await pool.solve([[2]], [6])]) expect(x[0]).toBeCloseTo(3, 12);
        await pool.close();
      }, 60_000);`,
  });
  inNewProcess(`
    import h5wasm from 'h5wasm/node';
    await h5wasm.ready;
    const file = new h5wasm.File(${JSON.stringify(join(cwd, 'x.h5'))}, 'w');
    file.create_dataset({ name: 'x', data: Float64Array.of(1, 2) });
    console.log(file.close());`);
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules/wellposed/node_modules'));
  const settings = ['--runInBand', '--json', '--no-watchman', '--cacheDirectory', emptyFolder()];
  const { stdout } = run(process.execPath, [binary('jest/bin/jest.js'), ...settings], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 12, numFailedTests: 0 });
});

test('a standalone build of Next.js takes the threads of the pool along', async () => {
  const cwd = projectWith({
    'next.config.js': `module.exports = {
      output: 'standalone', serverExternalPackages: ['wellposed'], experimental: { cpus: 1 } };`,
    'app/solve/route.js': `
      import { createPool } from 'wellposed/batch';
      export async function POST() {
        const { x } = await createPool({ workers: 1 }).solve([[2]], [6]);
        return Response.json([...x]);
      }`,
  });
  const modules = join(cwd, 'node_modules');
  copyPackage('piscina', join(ROOT, 'node_modules'), modules);
  const seen = new Set(['sharp']);
  for (const name of ['next', 'react', 'react-dom']) copyPackage(name, binary(''), modules, seen);
  const env = {
    ...process.env,
    NODE_ENV: 'production',
    NEXT_TELEMETRY_DISABLED: '1',
    NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  };
  run(process.execPath, [join(modules, 'next/dist/bin/next'), 'build'], { cwd, env });
  const deployed = join(emptyFolder(), 'app');
  renameSync(join(cwd, '.next/standalone'), deployed);
  rmSync(cwd, { recursive: true });

  const port = await freePort();
  const server = start(process.execPath, ['server.js'], {
    cwd: deployed,
    env: { ...env, HOSTNAME: '127.0.0.1', PORT: port },
  });
  onTestFinished(() => server.stop());
  await until(() => server.output.includes('Ready'));
  const response = await fetch(`http://127.0.0.1:${port}/solve`, { method: 'POST' });
  expect(response.status, server.output).toBe(200);
  expect(await response.json()).toBeNear([3], 1e-14);
});

test("the types check in a browser project, which has none of Node's", () => {
  const cwd = projectWith({
    'main.ts': ['', '/methods', '/problems', '/imaging', '/backend', '/backend/fft.js']
      .map((entry, i) => `export * as entry${i} from 'wellposed${entry}';`)
      .join('\n'),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, noEmit: true, module: 'preserve', lib: ['es2020', 'dom'], types: [] },
    }),
  });
  expect(run(join(ROOT, 'node_modules/.bin/tsc'), [], { cwd }).stdout).toBe('');
});
